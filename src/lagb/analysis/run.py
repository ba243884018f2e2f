"""A solver's result together with the parameters that gave it."""

from dataclasses import dataclass
from typing import Any

from lagb.solvers.result import Result


@dataclass(frozen=True, eq=False)
class Run:
    """``options`` are as the user gave them, for a length unit in which b measures ``b``.

    ``result`` is in reduced units.
    """

    method: str
    options: dict[str, Any]
    b: float
    result: Result

    @property
    def description(self) -> str:
        """The method and what sets this form of it apart."""
        options = self.options
        if self.method == "Penalty":
            return self.method
        if self.method == "ALM":
            steps = options["inner_steps"]
            return "ALM, 1 step an update" if steps == 1 else f"ALM, up to {steps} steps an update"
        name = "Jacobi ADMM" if options["sweep"] == "jacobi" else self.method
        if options["proximal"]:
            name = f"Proximal {name}"
        return f"{name}, Newton blocks" if options["block_solver"] == "newton" else name

    @property
    def outcome(self) -> str:
        """How and when the run ended."""
        return f"{self.result.reason} after {self.result.iterations} iterations"
