"""Spreadsheets in other people's layouts."""
