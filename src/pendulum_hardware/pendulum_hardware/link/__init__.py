"""The serial link to a board: its protocol, and the bridge that speaks it."""
