"""Solver parameters. Solvers take them in reduced units; see `reduced` for other units."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from lagb._types import Checked, Count, NonNegative, Positive, Real

Growth = Annotated[Real, Field(ge=1)]


class Stopping(Checked):
    """A run has converged once ‖∇_u L_ρ‖ ≤ ``stationarity`` and ‖A u - c‖ ≤ ``feasibility``."""

    stationarity: Positive = 1e-8
    feasibility: Positive = 1e-8
    max_iterations: Count = 20_000


class GradientSteps(Checked):
    """What the options of all solvers share."""

    step: Positive = 5e-4

    def reduced(self, b: float) -> Self:
        """Convert options meant for a length unit in which the Burgers vector measures ``b``."""
        scaled = {name: getattr(self, name, None) for name in ("step", "rho", "rho0", "rho_max")}
        return self.replace(**{name: x * b for name, x in scaled.items() if x is not None})


class ADMMOptions(GradientSteps):
    """Parameters of `lagb.admm`. The defaults give the paper's Algorithm 1.

    Attributes:
        rho0: the first penalty.
        beta: the factor by which the penalty grows at each iteration.
        rho_max: the value at which it stops growing, if any.
        step: the fixed step of gradient descent on a block.
        inner_steps: the most steps taken on one block.
        inner_tolerance: the gradient norm at which a block counts as solved.
        block_solver: fixed-step gradient descent, or safeguarded Newton, which needs no ``step``.
        sweep: whether a block sees the new (Gauss-Seidel) or old (Jacobi) values of earlier ones.
        proximal: τ in the term τρ/2 ‖A_j (u_j - u_j_old)‖² added to each block problem.
    """

    rho0: Positive = 100.0
    beta: Growth = 1.001
    rho_max: Positive | None = None
    inner_steps: Count = 100
    inner_tolerance: Positive = 1e-10
    block_solver: Literal["gradient", "newton"] = "gradient"
    sweep: Literal["gauss_seidel", "jacobi"] = "gauss_seidel"
    proximal: NonNegative = 0.0

    @model_validator(mode="after")
    def _cap_above_start(self) -> Self:
        if self.rho_max is not None and self.rho_max < self.rho0:
            raise ValueError(f"rho_max ({self.rho_max:g}) is below rho0 ({self.rho0:g})")
        return self


class ALMOptions(GradientSteps):
    """Parameters of `lagb.alm`.

    Each multiplier update follows at most ``inner_steps`` gradient steps of size ``step``, fewer
    if the gradient norm falls below ``inner_tolerance``. The penalty ``rho`` is constant.
    """

    rho: Positive = 100.0
    inner_steps: Count = 1
    inner_tolerance: Positive = 1e-10


class PenaltyOptions(GradientSteps):
    """Parameters of `lagb.penalty`: the constant penalty ``rho`` and the gradient ``step``."""

    rho: Positive = 800.0
