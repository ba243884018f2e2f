"""Draw figures/convergence_map."""

from lagb.analysis.convergence_map import ConvergenceMap
from lagb.io.cache import load
from lagb.io.figures import save_figure
from lagb.model.units import Units
from lagb.plots.convergence_map import plot_convergence_map

from job import begin

job = begin()
maps = [load(path, ConvergenceMap) for path in job.input.maps]
figure = plot_convergence_map(maps, Units(**job.params.units))
save_figure(figure, *job.output)
