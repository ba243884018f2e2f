"""The paper's Figure 2: the conditions (S1) and (S2)."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from lagb._types import Array
from lagb.analysis.sections import ConditionFields
from lagb.plots.signs import sign_legend, sign_regions
from lagb.plots.style import letter_panels, new_figure, paper_style
from lagb.plots.surfaces import U1_LABELS, surface


def _label_asinh_axis(panel: Any, values: Array) -> None:
    powers = range(2, 20, 2) if np.abs(values).max() > 1e3 else range(4)
    labels = {0.0: "0"} | {
        sign * 10.0**power: f"${sign * 10}^{{{power}}}$" for power in powers for sign in (-1, 1)
    }
    ticks = [tick for tick in labels if values.min() <= tick <= values.max()]
    panel.set_zticks(np.arcsinh(ticks), [labels[tick] for tick in ticks])
    panel.tick_params(labelsize=8)
    panel.tick_params(axis="z", pad=2)


@paper_style()
def plot_conditions(fields: ConditionFields) -> Figure:
    """Surfaces and sign regions of both conditions. Heights span decades and are compressed."""
    figure = new_figure(6.0)
    grid = figure.add_gridspec(2, 2, width_ratios=(1.15, 1))
    rows = (
        ("S1", r"$\Vert\nabla F\Vert^2 + p\,\lambda_{\min}$", fields.s1, fields.s1),
        ("S2", r"$\det B_2$", fields.s2, -fields.s2),
    )
    panels = []
    for row, (name, formula, values, margin) in enumerate(rows):
        title = f"{formula} (reduced units, asinh scale)"
        heights = np.arcsinh(values)
        solid = surface(figure, grid[row, 0], fields.axis, heights, U1_LABELS, title, facets=100)
        _label_asinh_axis(solid, values)

        flat = figure.add_subplot(grid[row, 1])
        sign_regions(flat, fields.axis, margin, fields.radius)
        flat.set_title(f"Condition {name}")
        panels += [solid, flat]
    letter_panels(panels)
    figure.legend(handles=sign_legend(), loc="outside lower center", ncols=3)
    return figure
