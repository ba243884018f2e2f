"""Count minimisers and search for low (S1)."""

from lagb.analysis.minimisers import survey_minimisers
from lagb.io.cache import save
from lagb.io.problems import reduced_from

from job import begin

job = begin()
save(job.output.result, survey_minimisers(reduced_from(job.params.problem), **job.params.survey))
