"""MATLAB files: from a file to variables, from variables to signals, and from signals to tables."""
