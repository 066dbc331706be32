"""What pages and panels are built from."""
