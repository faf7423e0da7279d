"""What people are told of the algorithms, and which of them they see first."""

from collections.abc import Sequence

from stwt_core.search.algorithms import ALGORITHMS, OWN, PUBLISHED, label_of

_KINDS = {"tabu": "deterministic", "tabu-w1": "stochastic", "tabu-w2": "stochastic"}
METHODS = {
    "neh": "paper: a quick rule, by planned times",
    "tabu": "paper: searches by planned times",
    "tabu-w1": "paper: allows for the uncertainty",
    "tabu-w2": "paper: also shuns close calls",
    "iterated-greedy": "ours: searches by planned times",
    "robust": "ours: simulates the uncertainty",
}
_FAMILIES = (("neh",), ("tabu",), ("tabu-w1", "tabu-w2"), ("robust", "iterated-greedy"), (OWN,), (PUBLISHED,))


def main_sequences(ranking: Sequence[str]) -> list[str]:
    """In their ranking: the best, NEH, deterministic tabu, the better stochastic tabu, our better, and the user's."""
    leaders = {next((name for name in ranking if name in family), None) for family in _FAMILIES}
    return [name for name in ranking if name in leaders or name == ranking[0]]


def full_label(name: str) -> str:
    """Such as "Tabu W1, stochastic"."""
    return f"{label_of(name)}, {_KINDS[name]}" if name in _KINDS else label_of(name)


def full_marked_label(name: str) -> str:
    """Such as "Tabu W1, stochastic (paper)"."""
    return f"{full_label(name)} ({ALGORITHMS[name].origin})" if name in ALGORITHMS else label_of(name)
