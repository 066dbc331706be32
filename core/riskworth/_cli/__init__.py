"""Private: the `riskworth` command."""
