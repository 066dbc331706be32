"""Result pages, each named after what it shows."""
