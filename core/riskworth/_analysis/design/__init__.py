"""The best design within limits, and the front of cost against risk."""
