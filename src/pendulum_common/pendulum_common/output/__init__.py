"""What the commands share in showing and saving their results."""
