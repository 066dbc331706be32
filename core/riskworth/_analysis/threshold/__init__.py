"""The command `threshold`."""
