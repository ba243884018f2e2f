"""Dislocation structure and energy of low-angle grain boundaries.

The model and the algorithm are those of Wu, Zhang and Xiang, *A Convergent ADMM Algorithm for
Grain Boundary Energy Minimization*.

>>> import lagb
>>> twist = lagb.Boundary(axis=(1, 1, 1), normal=(1, 1, 1), angle_deg=2.5)
>>> structure = lagb.solve(twist, material="Al")
>>> print(len(structure.arrays), f"{structure.energy_J_m2:.4f}")
3 0.1947
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lagb.api import solve as solve
    from lagb.api import solve_many as solve_many
    from lagb.crystal.boundary import Boundary as Boundary
    from lagb.crystal.materials import ALUMINIUM as ALUMINIUM
    from lagb.crystal.materials import PRESETS as PRESETS
    from lagb.crystal.materials import Material as Material
    from lagb.io.calibration import calibrate as calibrate
    from lagb.io.materials import load_material as load_material
    from lagb.io.materials import save_material as save_material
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
    from lagb.structures.structure import DislocationArray as DislocationArray
    from lagb.structures.structure import Structure as Structure
    from lagb.structures.structure import UnsolvedError as UnsolvedError

# Names load on first use, so that importing one module runs only the code it depends on.
_HOMES = {
    "ADMMOptions": "solvers.options",
    "ALMOptions": "solvers.options",
    "ALUMINIUM": "crystal.materials",
    "Boundary": "crystal.boundary",
    "DislocationArray": "structures.structure",
    "Material": "crystal.materials",
    "PRESETS": "crystal.materials",
    "PenaltyOptions": "solvers.options",
    "Problem": "model.problem",
    "ReducedProblem": "model.reduced",
    "Result": "solvers.result",
    "StopReason": "solvers.result",
    "Stopping": "solvers.options",
    "Structure": "structures.structure",
    "UnsolvedError": "structures.structure",
    "admm": "solvers.admm",
    "alm": "solvers.alm",
    "calibrate": "io.calibration",
    "load_material": "io.materials",
    "penalty": "solvers.penalty",
    "save_material": "io.materials",
    "solve": "api",
    "solve_many": "api",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'lagb' has no attribute {name!r}")
    return getattr(import_module(f"lagb.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
