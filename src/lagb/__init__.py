"""Dislocation structure and energy of low-angle grain boundaries.

The model and the algorithm are those of Wu, Zhang and Xiang, *A Convergent ADMM Algorithm for
Grain Boundary Energy Minimization*.

>>> import lagb
>>> twist = lagb.Boundary(axis=(1, 1, 1), normal=(1, 1, 1), angle_deg=2.5)
>>> result = lagb.admm(lagb.Problem.from_boundary(twist))
>>> print(result.reason, f"{result.energy:.6f}")
converged 0.256064
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lagb.crystal.boundary import Boundary as Boundary
    from lagb.crystal.materials import ALUMINIUM as ALUMINIUM
    from lagb.crystal.materials import Material as Material
    from lagb.model.problem import Problem as Problem
    from lagb.model.reduced import ReducedProblem as ReducedProblem
    from lagb.solvers.admm import admm as admm
    from lagb.solvers.alm import alm as alm
    from lagb.solvers.options import ADMMOptions as ADMMOptions
    from lagb.solvers.options import ALMOptions as ALMOptions
    from lagb.solvers.options import PenaltyOptions as PenaltyOptions
    from lagb.solvers.options import Stopping as Stopping
    from lagb.solvers.penalty import penalty as penalty
    from lagb.solvers.result import Result as Result
    from lagb.solvers.result import StopReason as StopReason

# Names load on first use, so that importing one module runs only the code it depends on.
_HOMES = {
    "ADMMOptions": "solvers.options",
    "ALMOptions": "solvers.options",
    "ALUMINIUM": "crystal.materials",
    "Boundary": "crystal.boundary",
    "Material": "crystal.materials",
    "PenaltyOptions": "solvers.options",
    "Problem": "model.problem",
    "ReducedProblem": "model.reduced",
    "Result": "solvers.result",
    "StopReason": "solvers.result",
    "Stopping": "solvers.options",
    "admm": "solvers.admm",
    "alm": "solvers.alm",
    "penalty": "solvers.penalty",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'lagb' has no attribute {name!r}")
    return getattr(import_module(f"lagb.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
