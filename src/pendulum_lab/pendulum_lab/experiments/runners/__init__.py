"""The three ways to run a trial: in batch, in lockstep on nodes, and on nodes that already run."""
