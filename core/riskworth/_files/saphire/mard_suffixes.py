"""The files of a MAR-D export that are read besides its index, its fault trees and its events."""

RULE_FILES = (".etr", ".fty", ".sqy", ".ety", ".sqp", ".etp")
TABLES = (".sql", ".eta", ".sqa", ".fta", ".faa", ".bea", ".bed", ".ftd", ".gtd", ".etd", ".sqd", ".esd", ".csa")
