"""Decision diagrams: building, ordering, sifting, bounding, and cut sets."""
