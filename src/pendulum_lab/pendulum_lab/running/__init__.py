"""A lab at work: its settings, and its loop in batch, live on nodes, under launch and in a replay."""
