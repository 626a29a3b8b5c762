"""Measures an unknown rig by moving it, through nothing but its messages."""
