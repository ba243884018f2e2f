"""Draw figures/random_planes."""

from lagb.analysis.sections import PlaneSections
from lagb.io.cache import load
from lagb.io.figures import save_figure
from lagb.model.units import Units
from lagb.plots.planes import plot_planes

from job import begin

job = begin()
figure = plot_planes(load(job.input.sections, PlaneSections), Units(**job.params.units))
save_figure(figure, *job.output)
