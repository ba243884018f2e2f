"""Claims on uniqueness with three arrays: Table 1, and the conditions on the whole domain."""

from collections.abc import Iterator

from lagb.analysis.claims.claim import Claim, judge, percent
from lagb.analysis.claims.evidence import Evidence
from lagb.analysis.claims.published import Published


def table1(evidence: Evidence, published: Published) -> Iterator[Claim]:
    """Each entry of Table 1, against the threshold on the central disc."""
    tolerance = published.table1.relative_tolerance
    for paper, search in zip(published.table1.rows, evidence.thresholds, strict=True):
        ours = search.central.inverse_epsilon0
        yield Claim(
            f"table1-{paper.angle_deg:g}",
            f"Table 1: θ²/ε₀ at {paper.angle_deg:g}°",
            f"{paper.inverse_epsilon0:g}",
            "none found" if ours is None else f"{ours:#.5g}",
            judge(ours is not None and abs(ours / paper.inverse_epsilon0 - 1) <= tolerance),
            f"On the central disc: {search.central.outcome}. Tolerance {percent(tolerance, 0)}.",
        )


def whole_domain(evidence: Evidence, _: Published) -> Iterator[Claim]:
    """The proposition that some ε₀ makes both conditions hold on all of ‖u₁‖ ≤ θ_m."""
    for search in evidence.thresholds:
        whole = search.whole
        low, high = whole.scanned[[0, -1]]
        scanned = f"{len(whole.scanned)} values of θ²/ε from {low:g} to {high:g}"
        if whole.inverse_epsilon0 is not None:
            computed = f"hold up to θ²/ε = {whole.inverse_epsilon0:#.5g}"
            slack = whole.s1[whole.holds].min()
            explanation = f"{whole.outcome}; (S1) is at least {slack:.2f} where both hold."
        elif whole.s2_always_fails:
            computed = whole.outcome
            explanation = (
                f"At each of {scanned} the disc has a point where F curves down along its level "
                f"set, by {-whole.curvature.max():.2f} or more, so F is not quasi-convex there. "
                "That does not imply a second minimum."
            )
        else:
            computed, explanation = whole.outcome, f"No threshold among {scanned}."
        yield Claim(
            f"whole-disc-{search.angle_deg:g}",
            f"(S1) and (S2) hold on the whole disc at {search.angle_deg:g}°",
            "for ε ≥ ε₀",
            computed,
            judge(whole.holds.any(), counterexample=whole.s2_always_fails),
            explanation,
        )
