"""Private: jobs, threads, Ctrl+C, the console, and where files live."""

from .._door import open_door

__getattr__, __dir__, __all__ = open_door(
    __name__,
    {
        "console": "stand_in_for_console write_any_script",
        "garbage": "collection_paused",
        "interrupts": "leave_on_interrupt uninterrupted",
        "job": "Cancelled Job beside compiling in_parallel keep_freed_memory",
        "paths": "cache_folder sample_paths shipped user_folder",
    },
)
