"""From the firmware's sources to a flashed board."""
