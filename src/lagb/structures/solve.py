"""Many boundaries, on several threads."""

import math
import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import ArrayLike

from lagb._types import Array
from lagb.crystal.materials import Material
from lagb.solvers.exact.block import SIZE
from lagb.structures.lowest import Searcher
from lagb.structures.regularised import solve_regularised
from lagb.structures.results import Structures
from lagb.structures.settings import Settings
from lagb.structures.status import Status, check_boundaries

#: Boundaries in a task of the exact method and of the others: some tens of milliseconds of work.
_FAST_TASK, _SLOW_TASK = 16 * SIZE, 4


def _broadcast(axes: ArrayLike, normals: ArrayLike, angles_deg: ArrayLike) -> list[Array]:
    given = [np.asarray(values, dtype=float) for values in (axes, normals, angles_deg)]
    for name, vectors in zip(("axes", "normals"), given, strict=False):
        if vectors.ndim > 2 or vectors.shape[-1:] != (3,):
            raise ValueError(f"{name} must have shape (3,) or (N, 3), not {vectors.shape}")
    if given[2].ndim > 1:
        raise ValueError(f"angles_deg must be a number or have shape (N,), not {given[2].shape}")
    counts = [given[0].size // 3, given[1].size // 3, given[2].size]
    if len(set(counts) - {1}) > 1:
        raise ValueError("there are {} axes, {} normals and {} angles".format(*counts))
    (count,) = set(counts) - {1} or {1}
    return [
        np.require(v if v.shape == shape else np.broadcast_to(v, shape), None, ("C", "W", "A"))
        for v, shape in zip(given, [(count, 3), (count, 3), (count,)], strict=True)
    ]


def available_threads() -> int:
    """The number of processors that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _fill(axes: Array, angles_deg: Array, results: Structures, settings: Settings) -> None:
    results.status[:] = check_boundaries(axes, results.normals, angles_deg)
    angles = np.where(results.status == Status.OK, np.radians(angles_deg), 0.0)
    searcher = Searcher(axes, angles, results)
    if settings.method == "exact":
        searcher.solve()
    else:
        solve_regularised(axes, angles, results, settings)
    if settings.certify:
        searcher.certify(settings)
    results.clear_unsolved()


def solve_all(
    axes: ArrayLike,
    normals: ArrayLike,
    angles_deg: ArrayLike,
    material: Material,
    settings: Settings | None = None,
    threads: int | None = None,
    *,
    arrays: bool = True,
) -> Structures:
    """Solve N boundaries; a single axis, normal or angle serves for all of them.

    A boundary that cannot be solved gets a status, and raises nothing. A result depends neither
    on the number of ``threads`` nor on the other boundaries.
    """
    settings = settings or Settings()
    settings.check(material)
    if threads is not None and threads < 1:
        raise ValueError(f"threads must be at least 1, not {threads}")
    axes, normals, angles_deg = _broadcast(axes, normals, angles_deg)
    results = Structures.blank(material, normals, settings, arrays)
    threads, size = threads or available_threads(), _SLOW_TASK
    if settings.method == "exact" and not settings.certify:
        size = min(_FAST_TASK, max(SIZE, math.ceil(len(normals) / threads)))
    tasks = [slice(start, start + size) for start in range(0, len(normals), size)]

    def run(rows: slice) -> None:
        _fill(axes[rows], angles_deg[rows], results[rows], settings)

    workers = min(threads, len(tasks))
    if workers <= 1:
        for rows in tasks:
            run(rows)
    else:
        pool = ThreadPoolExecutor(workers)
        try:
            list(pool.map(run, tasks))
        finally:
            pool.shutdown(cancel_futures=True)
    return results
