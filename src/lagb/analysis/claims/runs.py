"""Measures of a solver's course, which put numbers to the paper's descriptions of its plots."""

import numpy as np
from scipy.signal import find_peaks

from lagb._types import Array
from lagb.analysis.run import Run


def settled_after(error: Array, band: float) -> int:
    """The first iteration from which |error| stays within ``band``."""
    return int(np.flatnonzero(np.abs(error) > band).max(initial=-1)) + 1


def settled_near_end(values: Array, fraction: float) -> int:
    """The first iteration from which ``values`` stay within ``fraction`` of the last one."""
    return settled_after(values - values[-1], fraction * abs(values[-1]))


def oscillations(run: Run, fraction: float) -> int:
    """The number of peaks of the objective that stand out by ``fraction`` of its last value."""
    result = run.result
    return len(find_peaks(result.history.energy, prominence=fraction * abs(result.energy))[0])


def distance(run: Run, reference: Run) -> float:
    """The relative distance between two solutions."""
    ours, theirs = run.result.solution, reference.result.solution
    return float(np.linalg.norm(ours - theirs) / (np.linalg.norm(theirs) or 1.0))


def same_solution(run: Run, reference: Run, tolerance: float) -> bool:
    """Whether both runs converged, and to one point."""
    both = run.result.converged and reference.result.converged
    return both and distance(run, reference) <= tolerance
