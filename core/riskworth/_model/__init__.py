"""Private: the immutable model, its expressions, validation and edits."""
