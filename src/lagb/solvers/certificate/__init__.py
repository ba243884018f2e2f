"""A lower bound on the energy at ε = 0, by branch and bound."""
