"""The open model, its results, and the jobs that find them."""
