"""Rig files that are made for the user: new ones, tuned ones and calibrated ones."""
