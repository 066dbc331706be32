"""The command `importance`."""
