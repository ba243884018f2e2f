"""Write tables/solver_work."""

from lagb.analysis.run import Run
from lagb.io.cache import load
from lagb.io.tables import save_table
from lagb.tables.work import work_table

from job import begin

job = begin()
table = work_table([load(path, Run) for path in job.input.runs])
save_table(table, *job.output)
