"""Search for the uniqueness threshold."""

from lagb.analysis.epsilon0 import find_epsilon0
from lagb.io.cache import save
from lagb.io.problems import reduced_from

from job import begin

job = begin()
save(job.output.result, find_epsilon0(reduced_from(job.params.problem), **job.params.search))
