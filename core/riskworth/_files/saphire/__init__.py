"""SAPHIRE's models: its solver's input, JSInp, and its text export, MAR-D."""
