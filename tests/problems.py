"""Problems that several test modules use."""

import csv
from pathlib import Path

import numpy as np

from lagb import ALUMINIUM, Boundary, Problem, ReducedProblem
from lagb.crystal.lattices import FCC

B_NM = 0.286
BCC_METAL = ALUMINIUM.replace(lattice="bcc")


def twist(arrays=6, angle_deg=2.5, inverse_epsilon=325):
    """The paper's (111) twist, in the paper's frame."""
    boundary = Boundary(axis=(1, 1, 1), normal=(1, 1, 1), x_axis=(1, -1, 0), angle_deg=angle_deg)
    return Problem.from_boundary(boundary, burgers=FCC[:arrays], inverse_epsilon=inverse_epsilon)


def six_dimensional():
    return ReducedProblem(twist(), [0, 4, 5])


def random_problem(seed, inverse_epsilon=325):
    """A general boundary; odd seeds are bcc, whose Burgers vectors differ in length."""
    rng = np.random.default_rng(seed)
    boundary = Boundary(
        axis=rng.normal(size=3), normal=rng.normal(size=3), angle_deg=rng.uniform(2, 8)
    )
    material = BCC_METAL if seed % 2 else ALUMINIUM
    return Problem.from_boundary(boundary, material, inverse_epsilon=inverse_epsilon)


def reference_problems(material):
    """Each reference boundary of the material's lattice, with its lowest energy at ε = 0."""
    problems = []
    with (Path(__file__).parent / f"data/reference_{material.lattice}.csv").open() as stream:
        for row in csv.DictReader(stream):
            axis, normal = ([row[f"{name}_{i}"] for i in "xyz"] for name in ("axis", "normal"))
            boundary = Boundary(axis=axis, normal=normal, angle_deg=row["angle_deg"])
            problems.append(
                (Problem.from_boundary(boundary, material), float(row["expected_energy_reduced"]))
            )
    return problems


def central_differences(function, x, h=1e-7):
    """The derivatives in each component of a flat x, along a new last axis."""
    return np.stack([(function(x + e) - function(x - e)) / (2 * h) for e in h * np.eye(len(x))], -1)
