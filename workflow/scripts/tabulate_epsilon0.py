"""Write tables/epsilon0."""

from lagb.analysis.claims.published import Table1
from lagb.analysis.epsilon0 import Epsilon0
from lagb.io.cache import load
from lagb.io.tables import save_table
from lagb.tables.epsilon0 import epsilon0_table

from job import begin

job = begin()
searches = [load(path, Epsilon0) for path in job.input.searches]
table = epsilon0_table(searches, Table1(**job.params.published))
save_table(table, *job.output)
