"""Time lagb's solvers against IPOPT on the paper's twist boundary, in one run.

All start from u = 0. Times are medians after a warm-up, so they leave out numba's compilation and
the building of IPOPT's problem.
"""

import statistics
import timeit
from collections.abc import Callable
from functools import partial

import lagb

from ipopt_peer import ipopt_solver

problem = lagb.Problem.from_boundary(lagb.Boundary(axis=(1, 1, 1), normal=(1, 1, 1), angle_deg=2.5))
variants = {
    "ADMM as published": lagb.ADMMOptions(),
    "ADMM, Newton blocks": lagb.ADMMOptions(block_solver="newton"),
    "Proximal Jacobi": lagb.ADMMOptions(block_solver="newton", sweep="jacobi", proximal=1),
}


def seconds(run: Callable[[], object]) -> float:
    run()
    return statistics.median(timeit.repeat(run, number=1, repeat=201))


peer = partial(ipopt_solver(problem), 0.0)
peer_time = seconds(peer)
print(f"{'solver':22}{'ms':>8}{'speed / IPOPT':>14}{'energy':>14}")
print(f"{'IPOPT':22}{1e3 * peer_time:8.3f}{1:14.1f}{peer()[1]:14.8f}")
for name, options in variants.items():
    ours = partial(lagb.admm, problem, options)
    time = seconds(ours)
    print(f"{name:22}{1e3 * time:8.3f}{peer_time / time:14.1f}{ours().energy:14.8f}")
