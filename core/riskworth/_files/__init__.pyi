from .catalogue import (
    FORMATS as FORMATS,
    READABLE as READABLE,
    WRITABLE as WRITABLE,
    formats_text as formats_text,
    read_model as read_model,
    read_values as read_values,
    write_model as write_model,
)
from .declaration import FOLDER as FOLDER, FileFormat as FileFormat
from .file_access import reachable as reachable
from .guessing.guesses import guess_all as guess_all
from .guessing.mapped_read import Reading as Reading, read_mapped as read_mapped
from .guessing.mappings import MANY as MANY, ROLES as ROLES, VALUE_KEYS as VALUE_KEYS, ColumnMapping as ColumnMapping
from .guessing.node_types import Question as Question
from .guessing.source_tables import SourceTable as SourceTable, read_tables as read_tables
from .guessing.unattended import import_unattended as import_unattended
from .native.declaration import NATIVE as NATIVE
from .results.record import (
    BOUNDED as BOUNDED,
    fingerprint as fingerprint,
    model_record as model_record,
    outcome_record as outcome_record,
    title_of as title_of,
)
from .results.saving import (
    check_target as check_target,
    write_results as write_results,
    write_results_workbook as write_results_workbook,
)
from .safe_writing import require_writable as require_writable, write_bytes as write_bytes
from .samples import model_paths as model_paths, named_files as named_files, sample_path as sample_path
from .windows import is_device as is_device
from .workbook.cells import (
    Unreadable as Unreadable,
    as_text as as_text,
    cell_text as cell_text,
    parse_cell as parse_cell,
    parse_flag as parse_flag,
    parse_list as parse_list,
    parse_quantity as parse_quantity,
)
from .workbook.declaration import WORKBOOK as WORKBOOK
from .workbook.formula_guard import guarded as guarded, unguarded as unguarded
from .workbook.grids import letter as letter
from .workbook.headers import heading as heading
from .workbook.ownership import is_users_own as is_users_own
from .workbook.program_tables import (
    read_program_tables as read_program_tables,
    read_program_values as read_program_values,
)
from .workbook.sheet_reader import expand_vote as expand_vote
from .workbook.sheets_write import setting_cells as setting_cells, sheet_cells as sheet_cells
from .workbook.typed_numbers import CellError as CellError, Habits as Habits
