"""Invented plans for the tests."""

import numpy as np
from hypothesis import strategies as st

from stwt_core import Instance

AWKWARD_JOBS = ["=1+1", "<b>bold</b>", "![x](y.png)", "007", "NA", "*a* & $b$ :red[c]"]
AWKWARD_MACHINES = ["@Cut", "</script><i>Weld"]


def random_plan(seed, n, m, *, unit=1.0, awkward=True, frozen=0):
    """Small whole multiples of `unit`, so that ties are common; if `awkward`, with all that real plans add."""
    random = np.random.default_rng(seed)
    times = random.integers(0 if awkward else 1, 9, (n, m)).astype(float)
    due = random.integers(-1 if awkward else 4, 4 * (n + m), (n, m)).astype(float)
    weights, release = random.integers(0 if awkward else 1, 9, (n, m)) / 2, np.zeros(n)
    if awkward:
        skipped = random.random((n, m)) < 0.2
        skipped[np.arange(n), random.integers(0, m, n)] = False
        times[skipped] = np.nan
        due[skipped | (random.random((n, m)) < 0.3)] = np.nan
        release = random.integers(0, 2 * n, n) * (random.random(n) < 0.3)
    as_typed = np.vectorize(lambda value: float(f"{value * unit:.12g}"))
    times, due, release = map(as_typed, (times, due, release))
    return Instance(times, due, weights, release=release, frozen=random.permutation(n)[:frozen])


def plans(most_jobs, fewest_jobs=1):
    """Decimal, whole and huge units take different lanes in the kernels."""
    return st.builds(
        lambda seed, n, m, unit, frozen, wide: _widened(random_plan(seed, n, m, unit=unit, frozen=frozen), wide),
        st.integers(0, 10**6),
        st.integers(fewest_jobs, most_jobs),
        st.integers(1, 4),
        st.sampled_from([1.0, 0.1, 0.07, 1e-5, 1e9]),
        st.sampled_from([0, 0, 1, 2]),
        st.booleans(),
    )


def _widened(plan, wide):
    """One huge penalty rules out the 16-bit lanes."""
    weights = plan.weights.copy()
    weights[0] *= 70_001 if wide else 1
    return plan.replace(weights=weights)


def awkward_names():
    plan = random_plan(5, len(AWKWARD_JOBS), 2, awkward=False)
    return plan.replace(jobs=AWKWARD_JOBS, machines=AWKWARD_MACHINES, name="<u>Plan</u>", currency="<s>$")


FEATURES = ("rates", "caps", "overhead", "capacity", "waits", "changeovers", "overtaking")


def random_line(seed, n, m, features=FEATURES, *, unit=1.0, frozen=0):
    """An awkward plan with these features of a real line. Without "overtaking" it is switched off."""
    plan, random = random_plan(seed, n, m, unit=unit, frozen=frozen), np.random.default_rng([seed, 1])
    as_typed = np.vectorize(lambda value: float(f"{value:.12g}"))
    families = random.choice(list("abc"), n).tolist()
    count = len(set(families))
    given = {
        "rates": {"rates": as_typed(random.integers(0, 4, (n, m)) / 2)},
        "caps": {"caps": np.where(random.random((n, m)) < 0.5, random.integers(0, 15, (n, m)), np.nan)},
        "overhead": {"overhead": 0.5},
        "capacity": {"capacity": random.integers(1, 4, m)},
        "waits": {"waits": as_typed(unit * random.integers(0, 4, (n, m)) * (random.random(m) < 0.7))},
        "changeovers": {"families": families, "changeovers": as_typed(unit * random.integers(0, 5, (m, count, count)))},
        "overtaking": {},
    }
    changes = {name: value for feature in features for name, value in given[feature].items()}
    return plan.replace(**changes, overtaking="overtaking" in features)


def lines(most_jobs, fewest_jobs=1, features=FEATURES):
    """Real lines with any mix of `features`, in whole and decimal units."""
    return st.builds(
        lambda seed, n, m, chosen, unit, frozen: random_line(seed, n, m, chosen, unit=unit, frozen=frozen),
        st.integers(0, 10**6),
        st.integers(fewest_jobs, most_jobs),
        st.integers(1, 4),
        st.just(features) | st.sets(st.sampled_from(features), min_size=1).map(sorted),
        st.sampled_from([1.0, 0.1, 0.07]),
        st.sampled_from([0, 0, 1, 2]),
    )
