"""Telling which of a plan's stages another table means, such as Cut for 'Cutting'."""

import re
from collections.abc import Callable, Iterable, Sequence

_ENDING = re.compile(r"(?<=\w{3})(ings?|ers?|ed|es|[esy])$")


def loosely(name: str) -> str:
    """The name without its case and spacing."""
    return " ".join(name.casefold().split())


def _stem(name: str) -> str:
    """Cut, Cutting and Cutter have one stem. So have Assemble and Assembly."""
    words = (_ENDING.sub("", word) for word in re.findall(r"[^\W\d_]+|\d+", name.casefold()))
    return " ".join(re.sub(r"([^\W\d])\1+$", r"\1", word) for word in words)


def _stem_without_number(name: str) -> str:
    return re.sub(r" \d+$", "", _stem(name))


def matched_stages(names: Iterable[str], stages: Sequence[str]) -> dict[str, str | None]:
    """For each name, the one stage that it fits, or None. 'Saw 2' fits Saw, but neither Saw 1 nor Band saw."""
    forms: list[tuple[Callable[[str], str], list[str]]] = [
        (loosely, list(map(loosely, stages))),
        (_stem, list(map(_stem, stages))),
        (_stem_without_number, list(map(_stem, stages))),
    ]
    matches: dict[str, str | None] = {}
    for name in dict.fromkeys(filter(None, names)):
        matches[name] = None
        for form, known in forms:
            if form(name) and known.count(form(name)) == 1:
                matches[name] = stages[known.index(form(name))]
                break
    return matches
