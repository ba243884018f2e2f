"""Draw figures/regularisation."""

from lagb.analysis.regularisation import Branch
from lagb.io.cache import load
from lagb.io.figures import save_figure
from lagb.model.units import Units
from lagb.plots.regularisation import plot_regularisation

from job import begin

job = begin()
figure = plot_regularisation(load(job.input.branch, Branch), Units(**job.params.units))
save_figure(figure, *job.output)
