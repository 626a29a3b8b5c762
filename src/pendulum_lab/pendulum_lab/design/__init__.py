"""A design's figures, in words and in plots."""
