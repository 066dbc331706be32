"""Every problem of a model."""
