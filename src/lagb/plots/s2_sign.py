"""The sign of (S2) on the domain at each angle, and its margin against ε."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle

from lagb.analysis.epsilon0 import Epsilon0
from lagb.analysis.sections import ConditionFields
from lagb.plots.signs import sign_legend, sign_regions
from lagb.plots.style import BLACK, BLUE, GREY, letter_panels, new_figure, paper_style

_COLUMNS = 3
_WHOLE: dict[str, Any] = {"color": BLACK}
_CENTRAL: dict[str, Any] = {"color": BLUE, "linestyle": "--"}


@paper_style()
def plot_s2_sign(fields: Sequence[ConditionFields], searches: Sequence[Epsilon0]) -> Figure:
    """For each angle, the sign regions above and the least curvature on each disc below."""
    columns = min(_COLUMNS, len(fields))
    bands = -(-len(fields) // columns)
    figure = new_figure(0.4 + 4.2 * bands)
    grid = figure.add_gridspec(2 * bands, columns, height_ratios=[1.15, 1] * bands)
    for index, (field, search) in enumerate(zip(fields, searches, strict=True)):
        band, column = divmod(index, columns)
        signs = figure.add_subplot(grid[2 * band, column])
        sign_regions(signs, field.axis, -field.s2, field.radius)
        disc = search.central.disc
        signs.add_patch(Circle((disc.x, disc.y), disc.radius, fill=False, **_CENTRAL))
        angle = rf"$\theta = {search.angle_deg:g}^\circ$"
        signs.set_title(rf"{angle}, $\epsilon = \theta^2/{field.inverse_epsilon:.4g}$")

        margin = figure.add_subplot(grid[2 * band + 1, column])
        margin.axhline(0, color=GREY, linewidth=0.6)
        for threshold, look in ((search.whole, _WHOLE), (search.central, _CENTRAL)):
            x, y = threshold.scanned, threshold.curvature
            root = threshold.inverse_epsilon0
            if root is not None and threshold.binding == "S2":  # so the curve crosses zero there
                place = np.searchsorted(x, root)
                x, y = np.insert(x, place, root), np.insert(y, place, 0)
            margin.plot(x, y, marker=".", markersize=3, linewidth=0.9, **look)
        if search.central.inverse_epsilon0 is not None:
            margin.plot(search.central.inverse_epsilon0, 0, "o", color=BLUE)
        margin.set_yscale("symlog", linthresh=1, linscale=0.7)
        margin.set(xscale="log", xlabel=r"$\theta^2/\epsilon$", title=angle)
        if column == 0:
            margin.set_ylabel("Curvature (reduced units)")
        else:
            signs.set_ylabel("")
    letter_panels(sorted(figure.axes, key=lambda a: (-a.get_position().y1, a.get_position().x0)))
    handles = [
        *sign_legend(),
        Line2D([], [], label="Central disc", **_CENTRAL),
        Line2D([], [], color=BLUE, linestyle="", marker="o", label=r"$\epsilon_0$"),
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=5, columnspacing=1.2)
    return figure
