"""A waiting page sends the browser few messages."""

from concurrent.futures import Future
from types import SimpleNamespace

from pages.components.display import work


def test_the_bar_is_drawn_only_for_news_and_not_at_every_step(monkeypatch):
    """A tick is 0.125 s. The work stands still for a second, and then moves on at every tick."""
    job, drawn, clock = SimpleNamespace(future=Future(), progress=(0.0, "Begun")), [], SimpleNamespace(ticks=0)

    def is_done(*_):
        clock.ticks += 1
        if clock.ticks > 8:
            job.progress = (clock.ticks / 16, "Going")
        return clock.ticks == 16

    monkeypatch.setattr(work, "is_done", is_done)
    monkeypatch.setattr(work, "time", SimpleNamespace(monotonic=lambda: clock.ticks / 8))
    work._follow_progress(job, SimpleNamespace(progress=lambda *shown: drawn.append(shown)))
    assert drawn == [(0.0, "Begun"), (9 / 16, "Going"), (12 / 16, "Going"), (15 / 16, "Going")]
