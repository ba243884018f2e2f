"""The baseline: a curve in the angle alone, which knows nothing of axis or plane."""

import numpy as np

from lagb._types import Array
from lagb.analysis.calibration.observations import Observations
from lagb.analysis.calibration.validation import Fit


def fit_read_shockley(data: Observations, tolerance_deg: float, used: Array) -> Fit:
    """γ = θ (a - b ln θ) with θ in radians, by least squares on the relative residuals.

    Angles that agree within the tolerance cannot determine both values, and get b = 0.
    """
    angles = np.radians(data.angles_deg)
    determined = bool(np.ptp(data.angles_deg[used]) > tolerance_deg)
    terms = np.column_stack([angles, -angles * np.log(angles) * determined])
    relative = terms[used] / data.energies[used, None]
    a, b = np.linalg.lstsq(relative, np.ones(len(relative)))[0].tolist()
    return Fit({"a_J_m2": a, "b_J_m2": b}, terms @ (a, b), determined)
