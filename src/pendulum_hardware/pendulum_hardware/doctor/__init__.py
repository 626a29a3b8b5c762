"""A new rig's first start: checks that a builder and the rig make together."""
