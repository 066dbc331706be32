"""The RiskWorth window. Run it with `riskworth-gui`; nothing in this package is public API."""
