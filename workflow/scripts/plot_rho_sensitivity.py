"""Draw figures/rho_sensitivity."""

from lagb.analysis.run import Run
from lagb.io.cache import load
from lagb.io.figures import save_figure
from lagb.model.units import Units
from lagb.plots.histories import plot_histories

from job import begin

job = begin()
runs = [load(path, Run) for path in job.input.runs]
labels = [rf"$\rho_0 = {run.options['rho0']:g}$" for run in runs]
figure = plot_histories(runs, labels, Units(**job.params.units))
save_figure(figure, *job.output)
