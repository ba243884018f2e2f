"""Follow the minimiser down to epsilon = 0."""

from lagb.analysis.regularisation import follow_branch
from lagb.io.cache import save
from lagb.io.problems import problem_from

from job import begin

job = begin()
save(job.output.result, follow_branch(problem_from(job.params.problem), **job.params.continuation))
