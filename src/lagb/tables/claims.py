"""The audit of the paper's numerical claims."""

from collections import Counter
from collections.abc import Sequence

from lagb.analysis.claims.claim import Claim, Verdict
from lagb.tables.table import Column, Table

_COLUMNS = (
    Column("claim", "Claim", width=0.18),
    Column("paper", "Paper", width=0.13),
    Column("computed", "Computed", width=0.19),
    Column("verdict", "Verdict", width=0.11),
    Column("explanation", "Explanation", width=0.27),
    Column("id", "Id", width=0.12),
)


def claims_table(claims: Sequence[Claim]) -> Table:
    """One row a claim."""
    counts = Counter(claim.verdict for claim in claims)
    tally = ", ".join(f"{verdict}: {counts[verdict]}" for verdict in Verdict)
    caption = (
        f"The paper's numerical claims against our results ({tally}). Reproduced: we find the "
        "same, within the stated tolerance. Differs: our number or observation is another. "
        "Refuted: we hold a counterexample to a general statement."
    )
    rows = [(c.claim, c.paper, c.computed, c.verdict, c.explanation, c.id) for c in claims]
    return Table(caption, _COLUMNS, rows)
