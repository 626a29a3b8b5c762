"""From a bag's files to its messages, as bytes."""
