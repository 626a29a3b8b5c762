"""A board's own image in an emulator, with simulated mechanics on its pins."""
