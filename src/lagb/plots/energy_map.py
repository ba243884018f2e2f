"""The energy of every plane, in a stereographic projection about the rotation axis."""

import itertools

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator

from lagb._types import Array
from lagb.analysis.energy_map import EnergyMap
from lagb.crystal.lattices import direction, plane
from lagb.plots.indices import typeset
from lagb.plots.style import BLACK, new_figure, paper_style

_MARKERS = {1: "s", 2: "o", 3: "^"}
_LABEL_BOX = {"boxstyle": "round,pad=0.12", "facecolor": "white", "alpha": 0.85, "linewidth": 0}


def _project(normals: Array, frame: Array) -> Array:
    local = (normals[..., None, :] * frame).sum(axis=-1)
    points: Array = local[..., :2] / (1 + local[..., 2:])
    return points


def _mark_poles(panel: Axes, frame: Array) -> None:
    for pole in itertools.product((-1, 0, 1), repeat=3):
        if not any(pole) or frame[2] @ pole < -1e-9:
            continue
        x, y = _project(np.divide(pole, np.linalg.norm(pole)), frame).round(9)
        shape = _MARKERS[int(np.count_nonzero(pole))]
        panel.plot(x, y, shape, color="white", markeredgecolor=BLACK, markeredgewidth=0.6)
        on_rim = np.hypot(x, y) > 0.97
        panel.annotate(
            typeset(plane(pole)),
            (x, y),
            (17 * x, 11 * y) if on_rim else (0, 10),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=8,
            bbox=None if on_rim else _LABEL_BOX,
        )


@paper_style()
def plot_energy_map(energies: EnergyMap, material: str = "") -> Figure:
    """``material`` names it in the title. Planes without a structure are left grey."""
    figure = new_figure(4.3, width=5.1)
    panel = figure.subplots()
    closed = [*range(len(energies.azimuth_deg)), 0]
    x, y = np.moveaxis(_project(energies.normals[:, closed], energies.frame), -1, 0)
    # Rounding keeps symmetric planes on the same side of a contour on every processor.
    values = np.ma.masked_invalid(energies.energy_J_m2[:, closed].round(12))
    panel.add_patch(Circle((0, 0), 1, color="0.85", linewidth=0, zorder=0))
    if values.count():
        low, high = values.min(), values.max()
        levels = MaxNLocator(32, steps=[1, 2, 5]).tick_values(low, max(high, low + 1e-12))
        filled = panel.contourf(x, y, values, levels)
        filled.set_edgecolor("face")  # no hairlines between the bands of a PDF
        filled.set_linewidth(0.2)
        ticks = MaxNLocator(8, steps=[1, 2, 5])
        figure.colorbar(filled, label="Energy (J/m$^2$)", shrink=0.8, ticks=ticks)
    panel.add_patch(Circle((0, 0), 1, fill=False, linewidth=0.6))
    _mark_poles(panel, energies.frame)
    axis = typeset(direction(energies.frame[2].tolist()))
    name = material and material.replace("$", r"\$") + ", "
    panel.set_title(f"{name}{energies.angle_deg:g}° about {axis}", loc="center")
    panel.set(aspect="equal", xlim=(-1.2, 1.2), ylim=(-1.15, 1.15), xticks=[], yticks=[])
    panel.set_frame_on(False)
    panel.set_xlabel("Plane normals, stereographic: twist at the centre, tilts on the rim")
    return figure
