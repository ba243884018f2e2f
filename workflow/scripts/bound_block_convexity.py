"""Bound the penalty that makes the blocks convex."""

from lagb.analysis.block_convexity import block_convexity
from lagb.io.cache import save
from lagb.io.problems import problem_from

from job import begin

job = begin()
save(job.output.result, block_convexity(problem_from(job.params.problem)))
