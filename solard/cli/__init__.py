"""Parses arguments and prints results. Heavy imports wait until a command runs."""
