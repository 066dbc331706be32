from .console import stand_in_for_console as stand_in_for_console, write_any_script as write_any_script
from .garbage import collection_paused as collection_paused
from .interrupts import leave_on_interrupt as leave_on_interrupt, uninterrupted as uninterrupted
from .job import (
    Cancelled as Cancelled,
    Job as Job,
    beside as beside,
    compiling as compiling,
    in_parallel as in_parallel,
    keep_freed_memory as keep_freed_memory,
)
from .paths import (
    cache_folder as cache_folder,
    sample_paths as sample_paths,
    shipped as shipped,
    user_folder as user_folder,
)
