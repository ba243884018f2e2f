"""Test sublevel sets with random segments."""

from lagb.analysis.sublevel import check_sublevel_sets
from lagb.io.cache import save
from lagb.io.problems import reduced_from

from job import begin

job = begin()
save(job.output.result, check_sublevel_sets(reduced_from(job.params.problem), **job.params.test))
