"""All claims, in the order of the table."""

from lagb.analysis.claims import methods, parameters, six_arrays, structure, theory, three_arrays
from lagb.analysis.claims.claim import Claim
from lagb.analysis.claims.evidence import Evidence
from lagb.analysis.claims.published import Published

_TOPICS = (
    structure.solution,
    structure.table2,
    structure.regularisation,
    three_arrays.table1,
    three_arrays.whole_domain,
    six_arrays.table3_values,
    six_arrays.table3_counts,
    six_arrays.quasi_convexity,
    six_arrays.one_minimiser,
    methods.speed,
    methods.alm_behaviour,
    methods.penalty_error,
    methods.jacobi,
    parameters.rho0,
    parameters.beta,
    theory.spectral_radius,
    theory.multipliers,
    theory.theorem1,
    theory.counterexample,
)


def audit(evidence: Evidence, published: Published) -> list[Claim]:
    """Judge every claim from the evidence."""
    return [claim for topic in _TOPICS for claim in topic(evidence, published)]
