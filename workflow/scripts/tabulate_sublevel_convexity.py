"""Write tables/sublevel_convexity."""

from lagb.analysis.claims.published import Table3
from lagb.analysis.sublevel import Level
from lagb.io.cache import load
from lagb.io.tables import save_table
from lagb.model.units import Units
from lagb.tables.sublevel import sublevel_table

from job import begin

job = begin()
levels = load(job.input.levels, list[Level])
table = sublevel_table(levels, Table3(**job.params.published), Units(**job.params.units))
save_table(table, *job.output)
