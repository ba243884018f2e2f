"""Repeat the sublevel test under other seeds."""

from lagb.analysis.sublevel import violations_by_seed
from lagb.io.cache import save
from lagb.io.problems import reduced_from

from job import begin

job = begin()
save(job.output.result, violations_by_seed(reduced_from(job.params.problem), **job.params.test))
