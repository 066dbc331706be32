"""From cells to numbers: expressions, laws, distributions and evidence."""
