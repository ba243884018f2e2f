"""Lattices, materials and boundaries."""
