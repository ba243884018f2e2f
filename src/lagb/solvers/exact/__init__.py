"""The lowest energy at ε = 0, by a search over which arrays are present."""
