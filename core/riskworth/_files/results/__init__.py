"""Results as workbooks and JSON, with their record."""
