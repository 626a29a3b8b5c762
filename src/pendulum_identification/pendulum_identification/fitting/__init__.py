"""From signals to a fit, with its intervals and its verdict."""
