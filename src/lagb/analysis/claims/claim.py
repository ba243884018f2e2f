"""One audited claim."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum


class Verdict(StrEnum):
    """``REFUTED`` is kept for a general statement to which the results hold a counterexample."""

    REPRODUCED = "reproduced"
    DIFFERS = "differs"
    REFUTED = "refuted"


@dataclass(frozen=True)
class Claim:
    """What the paper says, what we computed, and how the two compare. ``id`` is a stable key."""

    id: str
    claim: str
    paper: str
    computed: str
    verdict: Verdict
    explanation: str


def judge(agrees: object, *, counterexample: object = False) -> Verdict:
    """The verdict for a test that passed or failed."""
    if counterexample:
        return Verdict.REFUTED
    return Verdict.REPRODUCED if agrees else Verdict.DIFFERS


def listed(values: Iterable[float], spec: str = "g") -> str:
    """Numbers with commas between them, and no minus sign on a zero."""
    return ", ".join(format(value, f"z{spec}") for value in values)


def percent(fraction: float, digits: int = 1) -> str:
    """A fraction as a percentage."""
    return f"{100 * fraction:z.{digits}f} %"
