"""The computed results from which the claims are judged."""

from dataclasses import dataclass

from lagb._types import Array
from lagb.analysis.block_convexity import BlockConvexity
from lagb.analysis.counterexample import Orbit
from lagb.analysis.density import Density
from lagb.analysis.epsilon0 import Epsilon0
from lagb.analysis.minimisers import Minimisers
from lagb.analysis.quasiconvexity import Witness
from lagb.analysis.regularisation import Branch
from lagb.analysis.run import Run
from lagb.analysis.stability import Stability
from lagb.analysis.sublevel import Level
from lagb.model.units import Units


@dataclass(frozen=True, eq=False)
class Evidence:
    """Lists that answer a published list are in its order.

    Attributes:
        alm_inner: ALM with many gradient steps to an update.
        penalty_strong: the penalty method at a larger ρ.
        rho0_runs: ADMM at the low, middle and high ρ₀.
        beta_runs: ADMM at the slow, middle, fast and diverging β.
        sublevel_repeats: the violations found by the sublevel test under other seeds.
    """

    units: Units
    admm: Run
    alm: Run
    alm_inner: Run
    penalty: Run
    penalty_strong: Run
    jacobi: Run
    jacobi_newton: Run
    proximal_jacobi: Run
    fast_growth: Run
    capped: Run
    rho0_runs: list[Run]
    beta_runs: list[Run]
    thresholds: list[Epsilon0]
    densities: list[Density]
    branch: Branch
    levels: list[Level]
    sublevel_repeats: Array
    witness: Witness
    minimisers: Minimisers
    stability: Stability
    convexity: BlockConvexity
    orbits: list[Orbit]
