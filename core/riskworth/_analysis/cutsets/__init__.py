"""The command `cutsets`."""
