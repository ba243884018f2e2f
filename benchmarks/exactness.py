"""Check the exact solver on fresh boundaries, against a brute force and against certificates.

python benchmarks/exactness.py [COUNT [SEED]]
"""

import sys
import time

import numpy as np

import lagb

from brute_force import brute_force
from samples import general, near_special

COUNT = int(sys.argv[1]) if len(sys.argv) > 1 else 10_000
SEED = int(sys.argv[2]) if len(sys.argv) > 2 else 2024
TOLERANCE = 1e-7

lagb.solve_many(*general(1, SEED), certify=True)
missed = 0
for name in ("Al", "Fe"):
    material = lagb.PRESETS[name]
    for draw, count in ((general, COUNT), (near_special, COUNT // 5)):
        sample = draw(count, SEED)
        ours = lagb.solve_many(*sample, material)["energy_reduced"].to_numpy()
        constants = material.burgers, material.poisson, material.core_radius
        excess = ours / brute_force(*sample, *constants) - 1
        proved = lagb.solve_many(*sample, material, certify=True)
        improved = ours / proved["energy_reduced"].to_numpy() - 1
        missed += (excess > TOLERANCE).sum() + (improved > TOLERANCE).sum()

        seconds = []
        for boundary in list(zip(*sample, strict=True))[:200]:
            start = time.perf_counter()
            lagb.solve_many(*boundary, material, certify=True)
            seconds.append(time.perf_counter() - start)
        print(
            f"{material.lattice}, {count} {draw.__name__}:\n"
            f"  above the brute force: {(excess > TOLERANCE).sum()}, largest {excess.max():.0e}; "
            f"below it: {(excess < -TOLERANCE).sum()}\n"
            f"  improved by branch and bound: {(improved > TOLERANCE).sum()}; "
            f"gap left open: {(proved['relative_gap'] > 1e-6).sum()}\n"
            f"  time to certify: median {1e3 * np.median(seconds):.0f} ms, "
            f"longest of {len(seconds)} {1e3 * max(seconds):.0f} ms",
            flush=True,
        )
sys.exit(f"The exact solver missed {missed} minima." if missed else 0)
