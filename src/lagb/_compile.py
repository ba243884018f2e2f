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
        for source in sorted((_ROOT / package).glob("*.py")):
            digest.update(source.read_bytes())
    default = _ROOT / "__pycache__" if os.access(_ROOT, os.W_OK) else Path.home() / ".cache/lagb"
    return Path(numba.config.CACHE_DIR or default) / f"kernels-{digest.hexdigest()[:16]}"


def kernel(function: _Function) -> _Function:
    """Compile on first call, in strict IEEE arithmetic: overflow gives inf, not an exception."""
    if function.__module__.split(".")[1] not in _KERNEL_PACKAGES:
        raise RuntimeError(f"kernels belong in {_KERNEL_PACKAGES}, whose source keys the cache")
    directory, previous = _cache_directory(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(directory)  # read once, while decorating
    try:
        return cast(_Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    finally:
        numba.config.CACHE_DIR = previous
