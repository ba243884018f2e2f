"""Draw figures/quasiconvexity."""

from lagb.analysis.minimisers import Minimisers
from lagb.analysis.quasiconvexity import Witness
from lagb.io.cache import load
from lagb.io.figures import save_figure
from lagb.model.units import Units
from lagb.plots.quasiconvexity import plot_quasiconvexity

from job import begin

job = begin()
witness, survey = load(job.input.witness, Witness), load(job.input.survey, Minimisers)
figure = plot_quasiconvexity(witness, survey, Units(**job.params.units))
save_figure(figure, *job.output)
