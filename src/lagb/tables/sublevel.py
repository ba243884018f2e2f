"""The paper's Table 3: the convexity of sublevel sets."""

from collections.abc import Sequence

from lagb.analysis.claims.published import Table3, row_at
from lagb.analysis.sublevel import Level
from lagb.model.units import Units
from lagb.tables.table import Column, Table

_COLUMNS = (
    Column("level", "Level t", ".4f"),
    Column("points", "Points", "d"),
    Column("pairs", "Pairs", "d"),
    Column("checks", "Checks", "d"),
    Column("violations", "Violations", "d"),
    Column("max_violation", "Max F − t", ".2e"),
    Column("quantile", "Quantile", "g"),
    Column("paper_level", "Paper: t", ".4f"),
    Column("paper_points", "points", "d"),
    Column("paper_pairs", "pairs", "d"),
    Column("paper_checks", "checks", "d"),
    Column("paper_violations", "violations", "d"),
    Column("paper_max_violation", "max F − t", ".2e"),
)


def sublevel_table(levels: Sequence[Level], published: Table3, units: Units) -> Table:
    """One row a level."""
    rows = []
    for ours in levels:
        counts = (ours.points, ours.pairs, ours.checks, ours.violations)
        row = (ours.level / units.b, *counts, ours.max_violation / units.b, ours.quantile)
        printed: tuple[float | None, ...] = (None,) * 6
        if paper := row_at(published.rows, "quantile", ours.quantile):
            common = (published.pairs, published.checks, published.violations)
            printed = (paper.level, paper.points, *common, paper.max_violation)
        rows.append((*row, *printed))
    scale = "F/b in 1/nm" if units.reading == "nanometre" else "F in reduced units"
    caption = (
        f"Random segments between points of the sublevel sets F ≤ t; values are {scale}. A "
        "violation is a point of a segment above t. The last six columns are the paper's."
    )
    return Table(caption, _COLUMNS, rows)
