"""The project file: data, calendar, settings and the chosen order in one versioned JSON object."""

import json
from dataclasses import asdict, dataclass, field, fields
from datetime import date
from typing import Any

import numpy as np

from stwt_core.model.adjustments import Adjustments
from stwt_core.model.errors import InputError
from stwt_core.model.instance import Instance
from stwt_core.model.uncertainty import Uncertainty
from stwt_core.model.workcalendar import Calendar
from stwt_core.reading.cells.grid import MAX_BYTES
from stwt_core.search.options import SearchOptions
from stwt_core.simulation.scenarios import scenario_count

FORMAT = "stwt-project"
VERSION = 1


@dataclass(frozen=True)
class Project:
    """All that a planner has entered. `order` is the chosen order, by job names."""

    instance: Instance
    uncertainty: Uncertainty = field(default_factory=Uncertainty)
    options: SearchOptions = field(default_factory=SearchOptions)
    scenarios: int | None = None
    adjustments: Adjustments = field(default_factory=Adjustments)
    order: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        self.adjustments.apply(self.instance)
        scenario_count(self.instance, self.scenarios)
        self.instance.order(self.options.start)
        if self.order is not None:
            object.__setattr__(self, "order", tuple(self.instance.names(self.instance.order(self.order))))

    @property
    def plan(self) -> Instance:
        """The instance with the adjustments made: what is solved."""
        return self.adjustments.apply(self.instance)

    def to_bytes(self) -> bytes:
        calendar = self.instance.calendar
        content = {
            "format": FORMAT,
            "version": VERSION,
            "plan": _saved_plan(self.instance),
            "calendar": calendar and asdict(calendar),
            "uncertainty": asdict(self.uncertainty),
            "search": asdict(self.options),
            "scenarios": self.scenarios,
            "adjustments": asdict(self.adjustments),
            "order": self.order,
        }
        return json.dumps(content, default=_plain, allow_nan=False).encode()

    @staticmethod
    def from_bytes(data: bytes) -> "Project":
        if len(data) > MAX_BYTES:
            raise InputError(f"The file is larger than the limit of {MAX_BYTES // 2**20} MB.")
        try:
            content = json.loads(data)
        except (ValueError, RecursionError) as error:
            raise InputError(f"The project file is not valid JSON: {error}.") from None
        if not isinstance(content, dict) or content.get("format") != FORMAT:
            raise InputError(f'This JSON file is no STWT project: it lacks "format": "{FORMAT}".')
        version = content.get("version")
        if version != VERSION:
            is_newer = isinstance(version, int | float) and version > VERSION
            advice = "It was saved by a newer STWT; upgrade to open it." if is_newer else "It is damaged."
            raise InputError(f"The project file has version {version}, and this STWT reads {VERSION}. {advice}")
        return _from_version_1(content)


def _saved_plan(plan: Instance) -> dict[str, object]:
    saved = {each.name: getattr(plan, each.name) for each in fields(plan) if "identity" not in each.metadata}
    del saved["calendar"]  # it stands beside the plan
    for name in plan.arrays():
        saved[name] = np.where(np.isnan(saved[name]), np.array(None), saved[name]).tolist()  # JSON has no NaN
    return saved | {"frozen": plan.names(plan.frozen)}


def _plain(value: Any) -> object:
    return value.isoformat() if isinstance(value, date) else value.item()


def _from_version_1(content: dict[str, Any]) -> Project:
    def part(name: str, build: Any) -> Any:
        try:
            return build(content[name])
        except InputError as error:
            raise InputError(*(f'In the project file\'s "{name}": {p}' for p in error.problems)) from None
        except KeyError as error:
            raise InputError(f'The project file lacks {error} (reading "{name}").') from None
        except (TypeError, ValueError, AttributeError, IndexError, OverflowError) as error:
            raise InputError(f'The project file\'s "{name}" is damaged: {error}.') from None

    calendar = part("calendar", lambda saved: None if saved is None else _calendar(saved))
    instance = part("plan", lambda saved: Instance(**saved, calendar=calendar))
    return Project(
        instance,
        part("uncertainty", lambda saved: Uncertainty(**saved)),
        part("search", lambda saved: SearchOptions(**saved)),
        part("scenarios", lambda saved: None if saved is None else int(saved)),
        part("adjustments", lambda saved: Adjustments(**saved)),
        part("order", lambda saved: None if saved is None else instance.names(instance.order(saved))),
    )


def _calendar(saved: dict[str, Any]) -> Calendar:
    holidays = tuple(map(date.fromisoformat, saved["holidays"]))
    return Calendar(date.fromisoformat(saved["start"]), saved["unit"], saved["workdays"], saved["hours"], holidays)
