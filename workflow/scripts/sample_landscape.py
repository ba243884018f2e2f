"""Sample each f_j."""

from lagb.analysis.sections import sample_landscape
from lagb.io.cache import save
from lagb.io.problems import reduced_from

from job import begin

job = begin()
save(job.output.result, sample_landscape(reduced_from(job.params.problem), **job.params.grid))
