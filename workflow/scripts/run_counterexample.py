"""Run the three-block example."""

from lagb.analysis.counterexample import run_counterexample
from lagb.io.cache import save

from job import begin

job = begin()
save(job.output.result, run_counterexample(float(job.wildcards.beta), **job.params.example))
