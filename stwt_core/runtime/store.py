"""Results kept on disk by content.

An entry is one file, written whole and renamed into place, with a checksum in front. So users
share a folder without locks, and whatever goes wrong with a file costs only a recomputation.
"""

import hashlib
import os
import pickle
import uuid
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import platformdirs

T = TypeVar("T")

PACKAGE = Path(__file__).resolve().parents[1]
DEFAULT_MAX_BYTES = 500 * 2**20
_CHECKSUM_BYTES = 32


def cache_folder() -> Path:
    """`STWT_CACHE_DIR` if set, else cache/ in a checkout, else the user's cache folder."""
    if chosen := os.environ.get("STWT_CACHE_DIR"):
        return Path(chosen)
    if (PACKAGE.parent / "run.py").exists() and (PACKAGE.parent / "pages").is_dir():
        return PACKAGE.parent / "cache"
    return platformdirs.user_cache_path("stwt", appauthor=False)


def source_digest(files: Iterable[Path]) -> str:
    """A fingerprint of source files, so that nothing stored outlives the code that made it."""
    return hashlib.sha256(b"".join(file.read_text("utf-8").encode() for file in sorted(files))).hexdigest()


@cache
def solver_digest() -> str:
    """The fingerprint of all code that results depend on."""
    dashboard = PACKAGE / "app"  # only a wheel has it here
    return source_digest(file for file in PACKAGE.rglob("*.py") if dashboard not in file.parents)


def is_writable(folder: Path) -> bool:
    """Make `folder` and try it once. On Windows, `tempfile` takes a refusal for a name in use, and tries on and on."""
    probe = folder / f"{uuid.uuid4().hex}.draft"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.write_bytes(b"")
    except OSError:
        return False
    with suppress(OSError):
        probe.unlink()
    return True


class Store:
    """A folder of results, kept near `max_bytes` by dropping the least recently used."""

    def __init__(self, folder: str | Path | None = None, max_bytes: int = DEFAULT_MAX_BYTES) -> None:
        self.folder = cache_folder() / "results" if folder is None else Path(folder)
        self.max_bytes = max_bytes
        self._written_since_trim = max_bytes  # so that the first write trims

    def get(self, key: object) -> Any:
        """The value stored under `key`, or None. A key is anything with a complete `repr`."""
        path = self._path(key)
        try:
            content = path.read_bytes()
            payload = content[_CHECKSUM_BYTES:]
            if content[:_CHECKSUM_BYTES] != _checksum(path, payload):
                return None
            value = pickle.loads(payload)
        except (OSError, pickle.PickleError, ImportError, AttributeError):
            return None
        with suppress(OSError):
            os.utime(path)
        return value

    def put(self, key: object, value: object, dumps: Callable[[object], bytes] = pickle.dumps) -> None:
        """Store `value` if the folder takes it."""
        path, payload = self._path(key), dumps(value)
        draft = path.with_name(f"{uuid.uuid4().hex}.draft")
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(_checksum(path, payload) + payload)
            draft.replace(path)
        except OSError:
            with suppress(OSError):
                draft.unlink()
            return
        self._written_since_trim += len(payload)
        if self._written_since_trim > self.max_bytes / 20:
            self._trim()

    def _path(self, key: object) -> Path:
        name = hashlib.sha256(repr((self._version(), key)).encode()).hexdigest()
        return self.folder / f"{name}.entry"

    def _version(self) -> object:
        return solver_digest(), np.__version__  # NumPy's random streams may change with its version

    def _trim(self) -> None:
        self._written_since_trim = 0
        entries = []
        for path in (*self.folder.glob("*.entry"), *self.folder.glob("*.draft")):
            with suppress(OSError):  # another user may be trimming too
                status = path.stat()
                entries.append((status.st_mtime_ns, status.st_size, path))
        excess = sum(size for _, size, _ in entries) - 0.95 * self.max_bytes
        for _, size, path in sorted(entries):
            if excess <= 0:
                break
            with suppress(OSError):
                path.unlink()
            excess -= size


def _checksum(path: Path, payload: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + payload).digest()
