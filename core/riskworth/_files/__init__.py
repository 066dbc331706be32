"""Private: readers and writers of models and results."""
