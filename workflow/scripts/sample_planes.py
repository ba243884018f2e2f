"""Sample F on planes."""

from lagb.analysis.sections import sample_planes
from lagb.io.cache import save
from lagb.io.problems import reduced_from

from job import begin

job = begin()
save(job.output.result, sample_planes(reduced_from(job.params.problem), **job.params.planes))
