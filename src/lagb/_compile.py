"""Compilation of the numerical kernels, with a disk cache that cannot go stale.

Numba checks only the file in which a cached function is defined, although the machine code
contains every kernel it calls. An edit to the energy would leave the solvers running the old one.
The cache directory is therefore named after the source of all packages that may hold kernels.
It does not depend on where that source is, so copies of lagb can share one NUMBA_CACHE_DIR.
"""

import hashlib
import logging
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, event

_Function = TypeVar("_Function", bound=Callable[..., Any])
_ROOT = Path(__file__).parent
_KERNEL_PACKAGES = ("model", "solvers")


class _Announcer(event.Listener):  # type: ignore[misc]
    """Explains the wait, the first time that a kernel is not in the cache."""

    announced = False

    def on_start(self, started: Any) -> None:
        if not self.announced and started.data["dispatcher"].__module__.startswith("lagb."):
            self.announced = True
            logging.getLogger("lagb").info("Compiling for this machine; this happens only once.")

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Announcer())


class _Locator(caching.UserProvidedCacheLocator):  # type: ignore[misc]
    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        return Path(py_file).parent.name


@cache
def _cache_directory() -> Path:
    digest = hashlib.sha256(Path(__file__).read_bytes())
    for package in _KERNEL_PACKAGES:
        for source in sorted((_ROOT / package).rglob("*.py")):
            digest.update(source.read_bytes())
    default = _ROOT / "__pycache__" if os.access(_ROOT, os.W_OK) else Path.home() / ".cache/lagb"
    return Path(numba.config.CACHE_DIR or default) / f"kernels-{digest.hexdigest()[:16]}"


def _compiled(function: _Function, **options: bool | str) -> _Function:
    if function.__module__.split(".")[1] not in _KERNEL_PACKAGES:
        raise RuntimeError(f"kernels belong in {_KERNEL_PACKAGES}, whose source keys the cache")
    config = numba.config  # these two are read once, while decorating
    directory, previous = _cache_directory(), (config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES)
    config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = str(directory), f"{__name__}._Locator"
    try:
        # Python never calls a private kernel, and compiling an entry point for it takes time.
        options["no_cpython_wrapper"] = function.__name__.startswith("_")
        jit = numba.njit(cache=True, nogil=True, error_model="numpy", **options)
        return cast(_Function, jit(function))
    finally:
        config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = previous


def kernel(function: _Function) -> _Function:
    """Compile on first call, in strict IEEE arithmetic: overflow gives inf, not an exception."""
    return _compiled(function)


def tight_kernel(function: _Function) -> _Function:
    """A kernel that allocates nothing, and so is spared the counting of references to arrays."""
    return _compiled(function, _nrt=False, no_cfunc_wrapper=True)


def inline_kernel(function: _Function) -> _Function:
    """A tight kernel that is copied into its callers, which drops the results they do not use."""
    return _compiled(function, _nrt=False, no_cfunc_wrapper=True, forceinline=True)


def spliced_kernel(function: _Function) -> _Function:
    """A stage of a single caller, compiled only as part of it.

    Numba optimises a kernel again inside each caller, so every level of nesting is paid for anew.
    """
    return _compiled(function, _nrt=False, inline="always")
