"""How kernels are compiled and kept.

numba's own cache misses edits to a callee in another file and raises where nothing is writable,
so compiled code goes into a `Store`, keyed on the source of its module and of all that this imports.
"""

import ast
import os
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, compiler, registry, serialize

from stwt_core.runtime.store import PACKAGE, Store, cache_folder, is_writable, source_digest

_KERNELS = PACKAGE / "kernels"
# Without numba's runtime, passing an array costs no atomic reference count. Kernels allocate nothing.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
INLINED = _OPTIONS | {"no_cpython_wrapper": True, "forceinline": True}


def kernel(function: Callable[..., Any]) -> Any:
    """An entry point from Python. It releases the GIL and is compiled once a machine."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    compiled._cache = _KernelCache(function.__qualname__, Path(function.__code__.co_filename))
    return compiled


def routine(function: Callable[..., Any]) -> Any:
    """A function that only kernels call."""
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """A routine that becomes part of its caller, so that vectors stay in registers."""
    return numba.njit(**INLINED)(function)


def thin_wrapper(function: Callable[..., Any]) -> Any:
    """A thin layer over a big routine. Pasted into its caller, it spares LLVM optimising that routine again."""
    return numba.njit(inline="always", **_OPTIONS)(function)


def was_completed(group: str) -> bool:
    """Whether this group of kernels has been compiled for this processor before."""
    return bool(_store().get(("complete", group, _all_kernels_key())))


def mark_complete(group: str) -> None:
    _store().put(("complete", group, _all_kernels_key()), True)


def can_keep_kernels() -> bool:
    """Whether what one process compiles can reach another."""
    return is_writable(_store().folder)


@cache
def _all_kernels_key() -> object:
    return source_digest(_KERNELS.rglob("*.py")), registry.cpu_target.target_context.codegen().magic_tuple()


@cache
def sources_digest(module: Path, package: Path = PACKAGE) -> str:
    """A fingerprint of a kernel's module, and of all that it imports from the package, directly or not."""
    found, waiting = set(), [module]
    while waiting:
        if (file := waiting.pop()) not in found:
            found.add(file)
            waiting += _imported_by(file, package)
    return source_digest(found)


@cache
def _imported_by(module: Path, package: Path) -> list[Path]:
    paths = []
    for node in ast.walk(ast.parse(module.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            paths += [package.parent.joinpath(*alias.name.split(".")) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            root = module.parents[node.level - 1] if node.level else package.parent
            source = root.joinpath(*(node.module or "").split("."))
            paths += [source, *(source / alias.name for alias in node.names)]
    # The store keeps compiled code, and has no part in it.
    ours = [path for path in paths if package in path.parents and package / "runtime" not in path.parents]
    return [file for path in ours for file in (path.with_suffix(".py"), path / "__init__.py") if file.is_file()]


class _KernelStore(Store):
    def _version(self) -> object:
        return numba.__version__, sys.version


@cache
def _store() -> Store:
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or _KERNELS / "__pycache__") / "compiled"
    if not is_writable(folder):
        folder = cache_folder() / "compiled"
    return _KernelStore(folder, max_bytes=40 * 2**20)


class _KernelCache(caching.NullCache):
    def __init__(self, name: str, source: Path) -> None:
        self._name, self._source = name, source

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        stored = _store().get(self._key(signature, context.codegen()))
        return stored and compiler.CompileResult._rebuild(context, *stored)

    def save_overload(self, signature: Any, result: Any) -> None:
        _store().put(self._key(signature, result.codegen), result._reduce(), serialize.dumps)

    def _key(self, signature: Any, codegen: Any) -> object:
        return self._name, sources_digest(self._source), str(signature), codegen.magic_tuple()
