"""The command `change`."""
