"""One order's risk in detail: when each job will finish, and where lateness comes from."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from stwt_core.errors import InputError
from stwt_core.estimates import Estimate, mean_from_moments, quantile_levels
from stwt_core.evaluation import Evaluation, evaluate
from stwt_core.instance import Floats, Instance, Order, OrderLike
from stwt_core.kernels.simulation import LANES, trace_critical
from stwt_core.running import Run
from stwt_core.schedule import is_late
from stwt_core.simulation import Chunk, over_scenarios
from stwt_core.uncertainty import Uncertainty

FASTER = 0.9  # a machine that is "10% faster" takes this share of its times
_STEPS = 200  # finish quantiles are kept at every half percent
_MOST_FINISHES = 4_000_000


@dataclass(frozen=True, eq=False)
class ScheduleRisk:
    """Arrays have a row a job, in the plan's listing.

    `criticality` is the share of scenarios in which an operation is late or lies on the critical
    path to a late one. `savings` is, for each machine, the expected penalty saved if it were 10% faster.
    """

    instance: Instance
    evaluation: Evaluation
    criticality: Floats
    savings: tuple[Estimate, ...]
    _finishes: Floats
    _finish_count: int

    @property
    def expected_penalty(self) -> Floats:
        """By operation."""
        return self.instance.penalties * np.nan_to_num(self.evaluation.late_probability)

    @property
    def planned_finish(self) -> Floats:
        return np.nanmax(self.evaluation.schedule.end, axis=1)

    @property
    def on_time(self) -> Floats:
        """Each job's chance of meeting its last due date: rows of value, low, high. 1 without one."""
        low, high = self.evaluation.late_probability_bounds
        late = [self.instance.at_last_due(q) for q in (self.evaluation.late_probability, high, low)]
        return 1 - np.nan_to_num(np.column_stack(late))

    def finish(self, confidence: float) -> Floats:
        """When each job has finished with this probability: what can be promised."""
        if not 0 <= confidence <= 1:
            raise InputError(f"The confidence is {confidence:g}; it must be from 0 to 1.")
        return self._finishes[math.ceil(round(confidence * _STEPS, 6))]

    def finish_bounds(self, confidence: float) -> tuple[Floats, Floats]:
        """The 95% interval of `finish`."""
        _, low, high = quantile_levels(confidence, self._finish_count)
        return self._finishes[math.floor(low * _STEPS)], self.finish(high)


def schedule_risk(
    instance: Instance,
    order: OrderLike | None = None,
    uncertainty: Uncertainty = Uncertainty(),
    *,
    scenarios: int | None = None,
    seed: int = 0,
    run: Run | None = None,
) -> ScheduleRisk:
    """The risk of `order` (default: as listed), on the scenarios that `evaluate` uses."""
    run = run or Run()
    evaluation = evaluate(instance, order, uncertainty, scenarios=scenarios, seed=seed, run=run.part(0, 0.2))
    key = "risk", instance.digest, evaluation.order, uncertainty.key, len(evaluation.costs), seed
    if (details := run.recall(key)) is None:
        details = _details(instance, evaluation, uncertainty, seed, run.part(0.2, 1))
        run.keep(key, details)
    return ScheduleRisk(instance, evaluation, *details)


def _details(
    instance: Instance, evaluation: Evaluation, uncertainty: Uncertainty, seed: int, run: Run
) -> tuple[Floats, tuple[Estimate, ...], Floats, int]:
    (n, m), order, count = instance.times.shape, evaluation.order, len(evaluation.costs)
    backwards = _operations_backwards(instance, order)
    paces = np.where(np.eye(m), FASTER, 1.0)

    def study(chunk: Chunk) -> tuple[Floats, Floats, Floats]:
        outcome = chunk.play(order, keep_ends=True)
        marks = is_late(outcome.ends, chunk.due) & (chunk.counted[:, None, None] > 0)
        flat = (-1, n * m, LANES)
        trace_critical(outcome.ends.reshape(flat), instance.release, backwards, marks.reshape(flat))
        finishes = outcome.ends[:, np.arange(n), instance.last_machine].transpose(0, 2, 1).reshape(-1, n)
        saved = np.zeros((m, 1))
        if not evaluation.exact:
            saved = np.array([outcome.costs - chunk.play(order, pace=pace).costs for pace in paces])
        return marks.sum(axis=(0, 3)), finishes[: chunk.count], np.array([saved.sum(1), (saved**2).sum(1)])

    critical, moments, kept, kept_count = np.zeros((n, m)), np.zeros((2, m)), [], 0
    for marks, finishes, sums in over_scenarios(study, instance, uncertainty, count, seed, run):
        critical += marks
        moments += sums
        if kept_count * n < _MOST_FINISHES:
            kept.append(finishes)
            kept_count += len(finishes)
    if evaluation.exact:
        faster = (instance.replace(times=instance.times * pace) for pace in paces)
        savings = [evaluation.minus(evaluate(plan, order, uncertainty, scenarios=2)) for plan in faster]
    else:
        savings = [mean_from_moments(mean, square - mean**2, count) for mean, square in (moments / count).T]
    ranks = np.maximum(-(-np.arange(_STEPS + 1) * kept_count // _STEPS) - 1, 0)
    quantiles = np.sort(np.concatenate(kept), axis=0)[ranks]
    return np.where(np.isnan(instance.times), np.nan, critical / count), tuple(savings), quantiles, kept_count


def _operations_backwards(instance: Instance, order: Order) -> NDArray[np.int64]:
    """Rows of: operation, job, the job's previous operation, the machine's previous operation."""
    m = instance.n_machines
    on_machine, rows = [-1] * m, []
    for job in order:
        previous = -1
        for machine in np.flatnonzero(~np.isnan(instance.times[job])).tolist():
            rows.append((job * m + machine, job, previous, on_machine[machine]))
            previous = on_machine[machine] = job * m + machine
    return np.array(rows[::-1], np.int64)
