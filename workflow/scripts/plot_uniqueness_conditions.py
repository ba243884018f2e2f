"""Draw figures/uniqueness_conditions."""

from lagb.analysis.sections import ConditionFields
from lagb.io.cache import load
from lagb.io.figures import save_figure
from lagb.plots.conditions import plot_conditions

from job import begin

job = begin()
figure = plot_conditions(load(job.input.fields, ConditionFields))
save_figure(figure, *job.output)
