"""Draw figures/energy_map."""

from lagb.analysis.energy_map import EnergyMap
from lagb.io.cache import load
from lagb.io.figures import save_figure
from lagb.plots.energy_map import plot_energy_map

from job import begin

job = begin()
save_figure(plot_energy_map(load(job.input.energies, EnergyMap)), *job.output)
