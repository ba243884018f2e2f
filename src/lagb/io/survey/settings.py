"""The ``survey`` section of the configuration; docs/survey.md says what each key means.

Every start of the pipeline loads this, so it imports neither Arrow nor compiled code.
"""

import re
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from lagb._types import Checked, Count, Positive, Real
from lagb.analysis.survey_grid import SurveyGrid
from lagb.io.boundaries.options import DecimalMark, FormName
from lagb.structures.settings import Settings

#: More jobs than this cost more to schedule than to run.
MAX_SHARDS = 10_000
_FAST_ROWS, _SLOW_ROWS = 100_000, 2_000
_PIPELINE_FOLDERS = ("check", "logs", "report")


def _folder_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,99}", name):
        raise ValueError("must be a folder's name, of letters, digits, '_', '-' and '.'")
    if name.lower() in _PIPELINE_FOLDERS:
        raise ValueError("is a folder that the pipeline uses for something else")
    return name


Text = Annotated[str, Field(min_length=1, coerce_numbers_to_str=True)]


class Reading(Checked):
    """The options of ``lagb batch`` that say how to read a file."""

    radians: bool = False
    form: FormName | None = None
    decimal: DecimalMark | None = None
    encoding: Text | None = None
    sheet: Text | None = None


class Survey(Checked):
    """What to survey, and in which shards. Without ``input`` or ``grid``, the default grid."""

    name: Annotated[Text, AfterValidator(_folder_name)] = "survey"
    input: Text | None = None
    read: Reading = Reading()
    grid: SurveyGrid | None = None
    material: Text = "Al"
    poisson: Annotated[Real, Field(gt=-1, lt=0.5)] | None = None
    core_radius: Positive | None = None
    solver: Settings = Settings()
    rows_per_shard: Count | None = None
    threads: Count = 1
    mem_mb: Count = 2000
    runtime_min: Count = 30
    merge_runtime_min: Count = 60

    @property
    def chosen_grid(self) -> SurveyGrid | None:
        """The grid to survey, unless there is a file."""
        return None if self.input else self.grid or SurveyGrid()

    @property
    def shard_rows(self) -> int:
        """By default fewer for a certificate or an iterative method, which take far longer."""
        return self.rows_per_shard or (_FAST_ROWS if self.solver == Settings() else _SLOW_ROWS)

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.input and self.grid:
            raise ValueError("give either input or grid, not both")
        if not self.input and self.read != Reading():
            raise ValueError("read applies only with input")
        solver, default = self.solver, Settings()
        if not solver.certify and (solver.gap, solver.max_nodes) != (
            default.gap,
            default.max_nodes,
        ):
            raise ValueError("solver.gap and solver.max_nodes apply only with solver.certify")
        if (grid := self.chosen_grid) and grid.size > MAX_SHARDS * self.shard_rows:
            raise ValueError(
                f"the grid's {grid.size:,} boundaries make more than {MAX_SHARDS:,} shards; "
                f"raise rows_per_shard to at least {-(-grid.size // MAX_SHARDS)}"
            )
        return self
