"""Write tables/claims."""

from lagb.analysis.claims.audit import audit
from lagb.analysis.claims.evidence import Evidence
from lagb.analysis.claims.published import Published
from lagb.io.cache import load_fields
from lagb.io.tables import save_table
from lagb.model.units import Units
from lagb.tables.claims import claims_table

from job import begin

job = begin()
evidence = load_fields(Evidence, dict(job.input.items()), units=Units(**job.params.units))
save_table(claims_table(audit(evidence, Published(**job.params.published))), *job.output)
