"""Write tables/dislocation_density."""

from lagb.analysis.claims.published import Table2
from lagb.analysis.density import Density
from lagb.io.cache import load
from lagb.io.tables import save_table
from lagb.tables.density import density_table

from job import begin

job = begin()
densities = [load(path, Density) for path in job.input.densities]
table = density_table(densities, Table2(**job.params.published))
save_table(table, *job.output)
