"""The paper's Table 1: the least regularisation that gives uniqueness."""

from collections.abc import Sequence

from lagb.analysis.claims.published import Table1, row_at
from lagb.analysis.epsilon0 import Epsilon0
from lagb.tables.table import Column, Table

_COLUMNS = (
    Column("theta_deg", "θ (°)", "g"),
    Column("inverse_epsilon0_central", "Central disc", "#.5g"),
    Column("inverse_epsilon0_disc", "Whole disc", "#.5g"),
    Column("paper_inverse_epsilon0", "Paper", "g"),
    Column("outcome_central", "On the central disc", width=0.22),
    Column("outcome_disc", "On the whole disc", width=0.26),
)


def epsilon0_table(searches: Sequence[Epsilon0], published: Table1) -> Table:
    """One row an angle."""
    rows = []
    for search in searches:
        paper = row_at(published.rows, "angle_deg", search.angle_deg)
        rows.append(
            (
                search.angle_deg,
                search.central.inverse_epsilon0,
                search.whole.inverse_epsilon0,
                paper and paper.inverse_epsilon0,
                search.central.outcome,
                search.whole.outcome,
            )
        )
    caption = (
        "θ²/ε₀, where ε₀ is the least ε at which (S1) and (S2) hold on the central disc or on the "
        "paper's whole domain; empty where the search finds none."
    )
    return Table(caption, _COLUMNS, rows)
