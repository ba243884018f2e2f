"""Write tables/proofs."""

from lagb.analysis.proofs.threshold import Proofs
from lagb.io.cache import load
from lagb.io.tables import save_table
from lagb.tables.proofs import proofs_table

from job import begin

job = begin()
proofs = [entry for path in job.input.proofs for entry in load(path, list[Proofs])]
save_table(proofs_table(proofs), *job.output)
