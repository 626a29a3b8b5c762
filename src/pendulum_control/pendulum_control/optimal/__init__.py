"""The optimisation behind `mpc` and the planned swing-up."""
