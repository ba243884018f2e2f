"""Panels that show where a condition holds."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch

from lagb._types import Array
from lagb.plots.style import BLACK, ORANGE
from lagb.plots.surfaces import U1_LABELS, square_panel

_HOLDS = "#D3E9F7"
_HATCH = "/////"


def sign_regions(panel: Axes, axis: Array, margin: Array, radius: float) -> None:
    """Hatch where ``margin`` is negative, and draw the domain, a disc of ``radius``."""
    reach = 2 * np.abs(margin).max()
    panel.contourf(
        axis, axis, margin, [-reach, 0, reach], colors=[ORANGE, _HOLDS], hatches=[_HATCH, None]
    )
    if margin.min() < 0 < margin.max():
        panel.contour(axis, axis, margin, [0], colors=BLACK, linewidths=0.5)
    panel.add_patch(Circle((0, 0), radius, fill=False, color=BLACK, linewidth=1.1))
    panel.set(xlim=axis[[0, -1]], ylim=axis[[0, -1]])
    square_panel(panel, U1_LABELS)


def sign_legend() -> list[Artist]:
    """The legend entries of `sign_regions`."""
    return [
        Patch(facecolor=_HOLDS, edgecolor=BLACK, linewidth=0.5, label="Condition holds"),
        Patch(
            facecolor=ORANGE, edgecolor=BLACK, linewidth=0.5, hatch=_HATCH, label="Condition fails"
        ),
        Line2D([], [], color=BLACK, label=r"Domain $\Vert u_1\Vert \leq \theta_m/b$"),
    ]
