"""From files to columns of numbers. `formats` chooses the reader."""
