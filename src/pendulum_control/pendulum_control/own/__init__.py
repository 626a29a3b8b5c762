"""Controllers that users write: Python files, python-control systems and trained policies."""
