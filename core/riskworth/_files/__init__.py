"""Private: what all formats share, and a folder for each format."""

from .._door import open_door

__getattr__, __dir__, __all__ = open_door(
    __name__,
    {
        "catalogue": "FORMATS READABLE WRITABLE formats_text read_model read_values write_model",
        "declaration": "FOLDER FileFormat",
        "file_access": "reachable",
        "safe_writing": "require_writable write_bytes",
        "samples": "model_paths named_files sample_path",
        "guessing.guesses": "guess_all",
        "guessing.mapped_read": "Reading read_mapped",
        "guessing.mappings": "ColumnMapping MANY ROLES VALUE_KEYS",
        "guessing.node_types": "Question",
        "guessing.source_tables": "SourceTable read_tables",
        "guessing.unattended": "import_unattended",
        "native.declaration": "NATIVE",
        "results.record": "BOUNDED fingerprint model_record outcome_record title_of",
        "results.saving": "check_target write_results write_results_workbook",
        "windows": "is_device",
        "workbook.cells": "Unreadable as_text cell_text parse_cell parse_flag parse_list parse_quantity",
        "workbook.declaration": "WORKBOOK",
        "workbook.formula_guard": "guarded unguarded",
        "workbook.grids": "letter",
        "workbook.headers": "heading",
        "workbook.ownership": "is_users_own",
        "workbook.program_tables": "read_program_tables read_program_values",
        "workbook.sheet_reader": "expand_vote",
        "workbook.sheets_write": "setting_cells sheet_cells",
        "workbook.typed_numbers": "CellError Habits",
    },
)
