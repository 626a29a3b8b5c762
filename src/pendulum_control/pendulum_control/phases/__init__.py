"""What the controller asks for in each phase, and when the phase changes."""
