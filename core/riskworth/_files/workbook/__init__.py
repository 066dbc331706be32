"""A model as tables: workbooks, CSV files, and the rules for their cells."""
