"""Sample (S1) and (S2)."""

from lagb.analysis.sections import sample_conditions
from lagb.io.cache import save
from lagb.io.problems import reduced_from

from job import begin

job = begin()
save(job.output.result, sample_conditions(reduced_from(job.params.problem), **job.params.grid))
