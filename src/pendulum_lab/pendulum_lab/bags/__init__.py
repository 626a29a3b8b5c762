"""Keeps the released name of `pendulum_bags.recording`."""
