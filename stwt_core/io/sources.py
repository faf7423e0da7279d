"""Where a plan can come from: a file, or one of Taillard's instances."""

from pathlib import Path

from stwt_core.generate import TAILLARD, taillard
from stwt_core.io.options import ReadOptions
from stwt_core.io.reading import Reading, read_file


def open_source(source: str, options: ReadOptions, *, seed: int, weight_range: tuple[int, int]) -> Reading:
    if source in TAILLARD and not Path(source).is_file():
        note = f"Due dates and penalties were drawn by the paper's rule, from seed {seed}."
        return Reading(taillard(source, seed=seed, weight_range=weight_range), (note,))
    return read_file(source, options)
