"""Diagrams on paper: split over sheets, joined by numbered transfers, and indexed."""
