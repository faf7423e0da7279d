"""The errors that bad input raises."""

from collections.abc import Mapping

OUT_OF_MEMORY = "There is not enough memory for this. Use fewer scenarios, copies or threads, or a smaller plan."


class InputError(ValueError):
    """Input that cannot be used. Each of `problems` names one cause and its place."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems


class AmbiguousInputError(InputError):
    """A file that can be read in several ways.

    `option` is the field of `ReadOptions` that settles `question`, and `choices` maps each of its
    values to what it would mean. It is empty where the answer is not a choice from a list.
    """

    def __init__(self, question: str, option: str, choices: Mapping[str, str] | None = None) -> None:
        super().__init__(question)
        self.question = question
        self.option = option
        self.choices = dict(choices or {})
