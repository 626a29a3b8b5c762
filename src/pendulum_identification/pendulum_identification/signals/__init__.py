"""From columns to signals: which is the time, the angle and the drive, and in what units."""
