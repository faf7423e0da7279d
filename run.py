"""Set up .venv if need be, then start the dashboard (`run.py`) or run all checks (`run.py test`).

Further arguments go to `stwt dashboard` or to pytest.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "stwt-installed"
OLDEST_PYTHON = (3, 11)


def call(*arguments: str) -> None:
    """Run a module in the environment, and end with its status if it fails."""
    if status := subprocess.call([str(PYTHON), "-m", *arguments], cwd=ROOT):
        sys.exit(status)


def set_up(extras: str) -> None:
    """Install the project, unless the stamp shows that these requirements are met."""
    listed = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "requirements.txt"))
    digest = hashlib.sha256(listed + os.fsencode(ROOT)).hexdigest()
    if PYTHON.exists() and STAMP.exists() and STAMP.read_text().startswith(digest + extras):
        return
    print("Installing STWT into .venv. This happens once, and takes a minute or two.", flush=True)
    if not PYTHON.exists() or not list(PYTHON.parent.glob("pip*")):
        venv.create(VENV, with_pip=True)
    call("pip", "install", "--quiet", "--disable-pip-version-check", "--editable", f".{extras}")
    STAMP.write_text(digest + extras)


def check_imports() -> None:
    """import-linter has a script, but no module to run."""
    if status := subprocess.call([str(PYTHON.with_name("lint-imports")), "--no-cache", "--no-logo"], cwd=ROOT):
        sys.exit(status)


def main(arguments: list[str]) -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("STWT needs Python {}.{} or newer.".format(*OLDEST_PYTHON))
    if arguments[:1] == ["test"]:
        set_up("[dev]")
        call("ruff", "check", ".")
        call("ruff", "format", "--check", ".")
        call("mypy")
        check_imports()
        call("pytest", "--numprocesses=2", "--dist=loadfile", "--no-loadscope-reorder", *arguments[1:])
    else:
        set_up("")
        dashboard = [str(PYTHON), "-m", "stwt_core", "dashboard", *arguments]
        if os.name != "nt":  # become the server, so that whatever ends this process ends it
            os.execv(PYTHON, dashboard)
        call(*dashboard[2:])


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
