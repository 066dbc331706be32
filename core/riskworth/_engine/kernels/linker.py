"""Joins the sections of an ELF object file into one block of code that runs from the start of any page."""

from __future__ import annotations

import struct
from typing import NamedTuple

_SYMBOLS, _RELOCATIONS, _ZEROS = 2, 4, 8
_LOADED = 2
_X86_RELATIVE, _ARM_RELATIVE, _ARM_PAGE, _ARM_BRANCH = (2, 4), 261, 275, (282, 283)
_ARM_IN_PAGE = {277: 0, 278: 0, 284: 1, 285: 2, 286: 3, 299: 4}
"""For each kind, the power of two that its instruction counts in."""


class _Section(NamedTuple):
    name: int
    kind: int
    flags: int
    address: int
    offset: int
    size: int
    link: int
    info: int
    alignment: int
    item_size: int


def _patched(word: int, kind: int, target: int, place: int) -> int:
    """The four bytes at `place`, made to refer to `target`."""
    if kind in (*_X86_RELATIVE, _ARM_RELATIVE):
        return (target - place) & 0xFFFFFFFF
    if kind in _ARM_BRANCH:
        return word | (target - place) >> 2 & 0x3FFFFFF
    if kind == _ARM_PAGE:
        pages = (target >> 12) - (place >> 12)
        return word | (pages & 3) << 29 | (pages >> 2 & 0x7FFFF) << 5
    if kind in _ARM_IN_PAGE:
        return word | (target & 0xFFF) >> _ARM_IN_PAGE[kind] << 10
    raise RuntimeError(f"a kernel needs a relocation of kind {kind}, which ties it to one address")


def linked(elf: bytes) -> tuple[bytes, dict[str, int]]:
    """The block, and where each symbol lies in it."""
    (table,), (count,) = struct.unpack_from("<Q", elf, 40), struct.unpack_from("<H", elf, 60)
    sections = [_Section(*struct.unpack_from("<IIQQQQIIQQ", elf, table + 64 * index)) for index in range(count)]

    def content(section: _Section) -> bytes:
        return bytes(section.size) if section.kind == _ZEROS else elf[section.offset : section.offset + section.size]

    block, starts = bytearray(), {}
    for index, section in enumerate(sections):
        if section.flags & _LOADED:
            block += bytes(-len(block) % max(section.alignment, 1))
            starts[index] = len(block)
            block += content(section)
    listed = next(section for section in sections if section.kind == _SYMBOLS)
    names = content(sections[listed.link])
    symbols = [
        (names[name : names.index(0, name)].decode(), starts[section] + value if section in starts else None)
        for name, _, _, section, value, _ in struct.iter_unpack("<IBBHQQ", content(listed))
    ]
    for section in sections:
        if section.kind == _RELOCATIONS and section.info in starts:
            for offset, kind, symbol, addend in struct.iter_unpack("<QIIq", content(section)):
                (name, target), place = symbols[symbol], starts[section.info] + offset
                if target is None:
                    raise RuntimeError(f"a kernel may call nothing outside itself, and this one needs {name}")
                word = _patched(struct.unpack_from("<I", block, place)[0], kind, target + addend, place)
                struct.pack_into("<I", block, place, word)
    return bytes(block), {name: place for name, place in symbols if place is not None}
