"""From a fit to text, JSON, a plot and a rig file."""
