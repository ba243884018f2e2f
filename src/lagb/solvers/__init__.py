"""The paper's ADMM, ALM and penalty method; the exact search; and its certificate."""
