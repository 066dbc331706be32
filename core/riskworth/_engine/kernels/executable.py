"""Puts machine code where the processor may run it. The pages are never writable and executable at once."""

from __future__ import annotations

import ctypes
import mmap
import sys

from ..._model import ModelError

_kept: list[mmap.mmap] = []
_FORBIDDEN = "this system's security policy forbids RiskWorth to run its engine; ask for it to be allowed dynamic code"


def executable(code: bytes) -> int:
    """The address of a copy that lasts as long as the process."""
    size = ctypes.c_size_t(len(code))
    if sys.platform == "win32":
        system = ctypes.WinDLL("kernel32")
        system.VirtualAlloc.restype = ctypes.c_void_p
        commit, read_write, read_execute, this_process = 0x3000, 0x04, 0x20, ctypes.c_void_p(-1)
        address = ctypes.c_void_p(system.VirtualAlloc(None, size, commit, read_write))
        if not address:
            raise MemoryError
        ctypes.memmove(address, code, len(code))
        if not system.VirtualProtect(address, size, read_execute, ctypes.byref(ctypes.c_ulong())):
            raise ModelError(_FORBIDDEN)
        system.FlushInstructionCache(this_process, address, size)
    else:
        system, pages = ctypes.CDLL(None), mmap.mmap(-1, len(code), mmap.MAP_PRIVATE)
        pages.write(code)
        _kept.append(pages)
        address = ctypes.c_void_p(ctypes.addressof(ctypes.c_char.from_buffer(pages)))
        if system.mprotect(address, size, mmap.PROT_READ | mmap.PROT_EXEC):
            raise ModelError(_FORBIDDEN)
        if sys.platform == "darwin":
            system.sys_icache_invalidate(address, size)
    assert address.value
    return address.value
