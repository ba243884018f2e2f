"""The arguments of a solver from plain data."""

from collections.abc import Mapping
from typing import Any, TypeVar

from lagb.io.problems import problem_from
from lagb.model.problem import Problem
from lagb.solvers.options import GradientSteps, Stopping

_Options = TypeVar("_Options", bound=GradientSteps)


def solver_arguments(
    spec: Mapping[str, Any], kind: type[_Options]
) -> tuple[Problem, _Options, Stopping]:
    """Uses problem, stopping, options and b, the length of b in the unit of the options."""
    options = kind(**spec["options"]).reduced(spec["b"])
    return problem_from(spec["problem"]), options, Stopping(**spec["stopping"])
