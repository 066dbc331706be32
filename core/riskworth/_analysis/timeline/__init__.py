"""The `timeline` command: the risk and the failure frequency against time."""
