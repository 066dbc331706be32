"""The .riskworth format."""
