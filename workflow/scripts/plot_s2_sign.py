"""Draw figures/s2_sign."""

from lagb.analysis.epsilon0 import Epsilon0
from lagb.analysis.sections import ConditionFields
from lagb.io.cache import load
from lagb.io.figures import save_figure
from lagb.plots.s2_sign import plot_s2_sign

from job import begin

job = begin()
fields = [load(path, ConditionFields) for path in job.input.fields]
figure = plot_s2_sign(fields, [load(path, Epsilon0) for path in job.input.searches])
save_figure(figure, *job.output)
