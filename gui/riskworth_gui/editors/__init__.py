"""Pages that change the model."""
