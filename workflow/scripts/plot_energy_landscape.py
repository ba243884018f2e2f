"""Draw figures/energy_landscape."""

from lagb.analysis.sections import Landscape
from lagb.io.cache import load
from lagb.io.figures import save_figure
from lagb.model.units import Units
from lagb.plots.landscape import plot_landscape

from job import begin

job = begin()
figure = plot_landscape(load(job.input.landscape, Landscape), Units(**job.params.units))
save_figure(figure, *job.output)
