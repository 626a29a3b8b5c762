"""From a bag's messages to columns, marks and the exchanges that a replay needs."""
