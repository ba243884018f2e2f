"""The spectral radius of P, and the eigenvalues of M that decide it."""

import numpy as np
from matplotlib.figure import Figure

from lagb.analysis.stability import Stability
from lagb.plots.style import (
    BLACK,
    BLUE,
    GREY,
    SKY,
    letter_panels,
    new_figure,
    paper_style,
    series,
)


@paper_style()
def plot_spectral_radius(stability: Stability, published: float) -> Figure:
    """The radius against β, and the eigenvalues μ beside the stable interval for real ones."""
    figure = new_figure(2.8)
    radius, jacobi, spectrum = panels = figure.subplots(1, 3)
    betas = stability.betas
    radius.plot(betas, stability.curve, label="Gauss–Seidel, direct", **series(0))
    radius.plot(
        betas,
        stability.curve_closed_form,
        "o",
        color=BLUE,
        mfc="w",
        markevery=0.08,
        label="Gauss–Seidel, closed form",
    )
    radius.plot(stability.beta, published, "*", color=BLACK, ms=7, label="Printed in the paper")
    jacobi.plot(betas, stability.curve_jacobi, label="Jacobi", **series(1))
    for panel, sweep in ((radius, "Gauss–Seidel"), (jacobi, "Jacobi")):
        panel.axhline(1, color=GREY, linewidth=0.7)
        panel.set(title=f"{sweep} sweep", xlabel=r"$\beta$", ylabel="Spectral radius of $P$")
        panel.set_ylim(bottom=0)

    spectrum.plot(
        stability.interval,
        (0, 0),
        color=SKY,
        lw=5,
        solid_capstyle="butt",
        label=r"Stable interval for real $\mu$",
    )
    mu = np.round(stability.mu, 9)
    spectrum.plot(mu.real, mu.imag, "x", color=BLACK, ms=5, label=r"Eigenvalues $\mu$")
    reach = max(0.1, 2 * np.abs(mu.imag).max())
    spectrum.set(
        title=rf"Spectrum of $M$, $\beta = {stability.beta:g}$",
        xlabel=r"Re $\mu$",
        ylabel=r"Im $\mu$",
        ylim=(-reach, reach),
    )
    letter_panels(panels)
    figure.legend(loc="outside lower center", ncols=3)
    return figure
