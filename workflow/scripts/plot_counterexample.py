"""Draw figures/counterexample."""

from lagb.analysis.counterexample import Orbit
from lagb.io.cache import load
from lagb.io.figures import save_figure
from lagb.plots.counterexample import plot_counterexample

from job import begin

job = begin()
figure = plot_counterexample([load(path, Orbit) for path in job.input.orbits])
save_figure(figure, *job.output)
