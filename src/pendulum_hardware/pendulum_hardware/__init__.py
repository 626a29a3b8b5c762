"""A real rig, from the computer's side."""
