"""The model as one Boolean graph: expanded, simplified and split into modules."""
