import os

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


LONGEST = (
    "test_browser.py",
    "test_two_weeks.py",
    "test_pages.py",
    "test_first_screen.py",
    "test_wheel.py",
    "test_lost_work.py",
)


def pytest_collection_modifyitems(items):
    """The longest files go first, so that no worker is left alone with one at the end."""
    items.sort(key=lambda item: item.path.name not in LONGEST)


def pytest_sessionstart(session):
    """Before several workers begin, compile all kernels once. Each would otherwise compile the same ones."""
    if session.config.getoption("numprocesses", None) and not hasattr(session.config, "workerinput"):
        from stwt_core import Run
        from stwt_core.search.kernel_groups import GROUPS
        from stwt_core.search.warming import compile_kernels

        compile_kernels(Run(), list(GROUPS))


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """No test reads or fills the user's store or projects."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("STWT_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("STWT_DATA_DIR", str(tmp_path_factory.mktemp("data")))
        yield


@pytest.fixture(scope="session")
def skip_outside_ci():
    def skip(reason):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)

    return skip
