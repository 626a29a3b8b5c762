"""What the controller learns about the link, the sensors and its own falls."""
