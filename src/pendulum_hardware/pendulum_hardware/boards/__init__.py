"""What each board can do: its pins, and how much it keeps up with."""
