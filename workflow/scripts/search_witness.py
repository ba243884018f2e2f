"""Search for a violation of quasi-convexity."""

from lagb.analysis.quasiconvexity import find_witness
from lagb.io.cache import save
from lagb.io.problems import reduced_from

from job import begin

job = begin()
save(job.output.result, find_witness(reduced_from(job.params.problem), **job.params.search))
