"""The values that can be fitted, and the range of each."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from lagb.analysis.calibration.observations import Observations
from lagb.crystal.materials import MAX_SCREENING, Material
from lagb.solvers.exact.block import constants_of
from lagb.solvers.exact.search import Found, search, workspace
from lagb.solvers.exact.subsets import subsets_of

SCALE, CORE_RADIUS, SCREENING = "energy_scale", "core_radius", "screening"
#: The user's name for each field of `Material` that can be fitted.
NAMES = {SCALE: "scale", CORE_RADIUS: "core-radius", SCREENING: "screening"}

#: The core radii, in b, at which a range may end.
_RADII = np.arange(1, 2001) / 100


def fields_named(fit: str | Iterable[str]) -> tuple[str, ...]:
    """The fields of `Material` for a list of names, which may be one string with commas.

    >>> fields_named("screening, scale")
    ('energy_scale', 'screening')
    """
    given = {name.strip() for name in (fit.split(",") if isinstance(fit, str) else fit)} - {""}
    known = {name: field for field in NAMES for name in (field, NAMES[field])}
    if not given or given - set(known):
        wanted = ", ".join(map(repr, sorted(given - set(known)))) or "nothing"
        raise ValueError(f"cannot fit {wanted}; choose among {', '.join(NAMES.values())}")
    return tuple(field for field in NAMES if field in map(known.get, given))


@dataclass(frozen=True)
class Range:
    """The values that a fit may take, and why each end is where it is."""

    low: float
    high: float
    why_low: str
    why_high: str
    logarithmic: bool = False

    def at(self, share: float) -> float:
        """The value this share of the way along; the ends are met exactly."""
        if self.logarithmic:
            return float(self.low ** (1 - share) * self.high**share)
        return self.low * (1 - share) + self.high * share


def _reaches_turnover(data: Observations, material: Material) -> bool:
    """Whether some lowest structure may have an array at |u| = 1/(e r_g).

    This is the solver's fast search alone, without the branch and bound that would settle it.
    """
    count, subsets = len(data), subsets_of(material.burgers)
    no_arrays = np.empty((0, len(material.burgers), 3))
    found = Found(np.empty(count), np.empty(count, int), np.zeros(count, bool), no_arrays)
    boundaries = data.axes, data.normals, np.radians(data.angles_deg)
    search(*boundaries, subsets, constants_of(material), workspace(subsets), found)
    return bool(found.doubtful.any() or not np.isfinite(found.energy).all())


def _core_radii(data: Observations, materials: list[Material]) -> Range:
    """Up to the radius at which an array meets the turnover, whatever the known energies are.

    Beyond it the bound shapes the structure, not the energy, and then leaves no structure at all.
    """

    def too_large(radius: float) -> bool:
        return any(_reaches_turnover(data, m.replace(core_radius=radius)) for m in materials)

    radii = _RADII[: bisect_left(_RADII, True, key=too_large)].tolist()
    if len(radii) < 2:
        raise ValueError("these boundaries are too dense for a core radius to be fitted")
    why_high = "beyond which an array would reach the density 1/(e r_g), where the model ends"
    if len(radii) == len(_RADII):
        why_high = "the largest that is tried"
    return Range(radii[0], radii[-1], "the smallest that is tried", why_high, logarithmic=True)


def ranges_of(fields: tuple[str, ...], data: Observations, material: Material) -> dict[str, Range]:
    """The range of each field but the scale, which has none."""
    ranges = {}
    if CORE_RADIUS in fields:
        screenings = (0, 0.5, MAX_SCREENING) if SCREENING in fields else (material.screening,)
        ranges[CORE_RADIUS] = _core_radii(data, [material.replace(screening=k) for k in screenings])
    if SCREENING in fields:
        ranges[SCREENING] = Range(0, MAX_SCREENING, "the paper's model", "the most that is allowed")
    return ranges
