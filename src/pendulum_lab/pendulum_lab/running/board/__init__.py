"""Runs on a board behind a serial line, real or emulated."""
