"""A rig that moves: the pole's equation by regression, and the base's by simulation in short stretches."""
