"""Solve every plane for one misorientation."""

from lagb.analysis.energy_map import map_planes
from lagb.io.cache import save
from lagb.io.energy_maps import save_energy_map
from lagb.io.problems import material_from

from job import begin

job = begin()
energies = map_planes(material_from(job.params.material), **job.params.grid, threads=job.threads)
save(job.output.result, energies)
save_energy_map(energies, job.output.numbers)
