"""Run ALM."""

from lagb.analysis.run import Run
from lagb.io.cache import save
from lagb.io.runs import solver_arguments
from lagb.solvers.alm import alm
from lagb.solvers.options import ALMOptions

from job import begin

job = begin()
spec = job.params.solver
result = alm(*solver_arguments(spec, ALMOptions))
print(result.message)
save(job.output.result, Run("ALM", spec["options"], spec["b"], result))
