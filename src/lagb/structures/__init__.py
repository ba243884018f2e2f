"""The structure and energy of any boundary, by any method, in physical units."""
