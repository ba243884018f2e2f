"""Energy against angle, for tilt and for twist boundaries."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from lagb.analysis.energy_curves import EnergyCurve
from lagb.crystal.lattices import direction, plane
from lagb.plots.indices import typeset
from lagb.plots.style import letter_panels, new_figure, paper_style, series


def _kind(curve: EnergyCurve) -> str:
    if not np.cross(curve.axis, curve.normal).round(9).any():
        return "Twist"
    return "Tilt" if abs(np.dot(curve.axis, curve.normal)) < 1e-9 else "Mixed"


@paper_style()
def plot_energy_curves(curves: Sequence[EnergyCurve]) -> Figure:
    """One panel for each kind of boundary among the curves."""
    figure = new_figure(3.0)
    kinds = list(dict.fromkeys(map(_kind, curves)))
    panels = figure.subplots(1, len(kinds), sharey=True, squeeze=False)[0]
    for kind, panel in zip(kinds, panels, strict=True):
        for index, curve in enumerate(c for c in curves if _kind(c) == kind):
            label = f"{typeset(direction(curve.axis))} on {typeset(plane(curve.normal))}"
            panel.plot(curve.angle_deg, curve.energy_J_m2, label=label, **series(index))
        panel.set(title=kind, xlabel=r"Misorientation $\theta$ (°)")
        panel.set_xlim(0, curves[0].angle_deg[-1])
        panel.grid()
        panel.legend(loc="upper left", title="Axis on plane", title_fontsize=8.5)
    panels[0].set_ylabel("Energy (J/m$^2$)")
    panels[0].set_ylim(bottom=0)
    letter_panels(panels)
    return figure
