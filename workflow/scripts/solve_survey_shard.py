"""Solve one shard of the survey."""

from pathlib import Path

from lagb.crystal.materials import Material
from lagb.io.survey.solve import solve_shard
from lagb.structures.settings import Settings

from job import begin

job = begin()
material, settings = Material(**job.params.material), Settings(**job.params.solver)
solve_shard(Path(job.input.shard), material, settings, job.threads, **job.output)
