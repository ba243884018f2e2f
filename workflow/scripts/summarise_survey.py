"""Count the survey's boundaries by angle, energy, number of arrays and outcome."""

from lagb.analysis.survey_summary import summarise
from lagb.io.cache import save
from lagb.io.survey.points import read_points

from job import begin

job = begin()
save(job.output.summary, summarise(lambda: read_points(job.input.points)))
