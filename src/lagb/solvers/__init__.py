"""ADMM, the augmented Lagrangian method and the penalty method."""
