"""CAFTA's models, as it hands them to FTREX."""
