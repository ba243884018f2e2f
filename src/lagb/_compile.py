"""Compilation of the numerical kernels, with a disk cache that cannot go stale.

Numba checks only the file in which a cached function is defined, although the machine code
contains every kernel it calls. An edit to the energy would leave the solvers running the old one.
The cache directory is therefore named after the source of all packages that may hold kernels.
"""

import hashlib
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])
_ROOT = Path(__file__).parent
_KERNEL_PACKAGES = ("model", "solvers")


@cache
def _cache_directory() -> Path:
    digest = hashlib.sha256(Path(__file__).read_bytes())
    for package in _KERNEL_PACKAGES:
        for source in sorted((_ROOT / package).rglob("*.py")):
            digest.update(source.read_bytes())
    default = _ROOT / "__pycache__" if os.access(_ROOT, os.W_OK) else Path.home() / ".cache/lagb"
    return Path(numba.config.CACHE_DIR or default) / f"kernels-{digest.hexdigest()[:16]}"


def _compiled(function: _Function, **options: bool) -> _Function:
    if function.__module__.split(".")[1] not in _KERNEL_PACKAGES:
        raise RuntimeError(f"kernels belong in {_KERNEL_PACKAGES}, whose source keys the cache")
    directory, previous = _cache_directory(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(directory)  # read once, while decorating
    try:
        jit = numba.njit(cache=True, nogil=True, error_model="numpy", **options)
        return cast(_Function, jit(function))
    finally:
        numba.config.CACHE_DIR = previous


def kernel(function: _Function) -> _Function:
    """Compile on first call, in strict IEEE arithmetic: overflow gives inf, not an exception."""
    return _compiled(function)


def tight_kernel(function: _Function) -> _Function:
    """A kernel that allocates nothing, and so is spared the counting of references to arrays."""
    return _compiled(function, _nrt=False, no_cfunc_wrapper=True)


def inline_kernel(function: _Function) -> _Function:
    """A tight kernel that is copied into its callers, which drops the results they do not use."""
    return _compiled(function, _nrt=False, no_cfunc_wrapper=True, forceinline=True)
