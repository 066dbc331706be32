"""The command `uncertainty`."""
