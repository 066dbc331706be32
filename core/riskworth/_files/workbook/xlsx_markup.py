"""The markup of a workbook's cells and shared strings, as spreadsheet programs write it.

An XML parser spends most of a large workbook's time on making an object of every element. These patterns take a whole
cell at once. They must account for every character: whatever else a part holds, be it valid or damaged, raises
`UnusualMarkup`, and the part is then left to openpyxl.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from defusedxml.ElementTree import fromstring
from openpyxl.cell.text import Text
from openpyxl.xml.constants import SHEET_MAIN_NS

RUN_BYTES = 1 << 18
_ATTRIBUTES = r'(?:\s+(?!xmlns)(?:[A-Za-z]\w*:)?[A-Za-z]\w*="[^"<>&]*")*\s*'
_ATTRIBUTE = re.compile(r'([\w:]+)="([^"]*)"')
_DECLARATION = re.compile(
    rb"""(?:\xef\xbb\xbf)?(?:<\?xml version=["']1\.0["']"""
    rb"""(?: encoding=["'](?i:utf-8)["'])?(?: standalone=\S{4,5})? ?\?>)?"""
)
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\r"))
_REFERENCE = re.compile(r"&(?:(amp|lt|gt|quot|apos);|#([0-9]{1,7});|#x([0-9a-fA-F]{1,6});)?")
_NAMED = {"amp": "&", "lt": "<", "gt": ">", "quot": '"', "apos": "'"}


class UnusualMarkup(ValueError):
    pass


class Part(NamedTuple):
    """An XML part, with the place of its one long list of rows or strings."""

    raw: bytes
    prefix: str  # of the spreadsheet namespace, with its colon
    start: int
    end: int

    @classmethod
    def around(cls, raw: bytes, element: str) -> Part:
        opening = re.search(rb"<(\w+:|)%s(?:\s[^<>]*)?(?<!/)>" % element.encode(), raw)
        end = raw.rfind(b"</%s%s>" % (opening[1], element.encode())) if opening else -1
        if not opening or end < opening.end():
            raise UnusualMarkup
        part = cls(raw, opening[1].decode(), opening.end(), end)
        frame = _DECLARATION.sub(b"", part.frame, count=1)
        if b"<!" in frame or b"<?" in frame:
            raise UnusualMarkup
        namesakes = [each for each in fromstring(frame).iter() if each.tag.rpartition("}")[2] == element]
        if [(each.tag, each.text, len(each)) for each in namesakes] != [(f"{{{SHEET_MAIN_NS}}}{element}", None, 0)]:
            raise UnusualMarkup
        return part

    @property
    def frame(self) -> bytes:
        """The part without its list."""
        return self.raw[: self.start] + self.raw[self.end :]

    def runs(self, item: str) -> Iterator[str]:
        """The list in pieces that hold whole items."""
        closing, start = f"</{self.prefix}{item}>".encode(), self.start
        while start < self.end:
            last = self.raw.find(closing, start + RUN_BYTES, self.end)
            end = self.end if last < 0 else last + len(closing)
            yield _characters(self.raw[start:end])
            start = end


def _characters(raw: bytes) -> str:
    text = raw.decode()
    if len(raw.translate(None, _CONTROLS)) < len(raw) or "\ufffe" in text or "\uffff" in text:
        raise UnusualMarkup
    if "]" in text and "]]>" in text:
        raise UnusualMarkup
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _referred_to(reference: re.Match[str]) -> str:
    if reference[1]:
        return _NAMED[reference[1]]
    code = int(reference[2]) if reference[2] else int(reference[3] or "0", 16)
    if not (code in (9, 10, 13) or 0x20 <= code < 0xD800 or 0xE000 <= code < 0xFFFE or 0x10000 <= code < 0x110000):
        raise UnusualMarkup
    return chr(code)


def unescaped(text: str) -> str:
    return _REFERENCE.sub(_referred_to, text) if "&" in text else text


def attributes_in(markup: str) -> dict[str, str]:
    if not re.fullmatch(_ATTRIBUTES, markup, re.ASCII):
        raise UnusualMarkup
    pairs = _ATTRIBUTE.findall(markup)
    if len(dict(pairs)) < len(pairs):
        raise UnusualMarkup
    return dict(pairs)


class Grammar:
    """The patterns for a part whose elements have this prefix."""

    def __init__(self, prefix: str) -> None:
        def compiled(pattern: str) -> re.Pattern[str]:
            """`~` stands for the prefix. Runs of spaces and text are never given back, so no search is quadratic."""
            pattern = re.sub(r"(\\s|\[\^<>?\])\*", r"\1*+", pattern)
            return re.compile(pattern.replace("~", prefix), re.ASCII)

        def string(element: str) -> str:
            plain = r'\s*<~t(?: xml:space="preserve")?>([^<]*)</~t>\s*'
            return rf"<~{element}>(?:{plain}|((?:[^<]*<(?!/?~{element}>))*+[^<]*))</~{element}>"

        formula = rf"<~f{_ATTRIBUTES}(?:/>|>[^<]*</~f>)\s*"
        empty_rows = rf"(?:<~row{_ATTRIBUTES}(?:/>|>\s*</~row>)\s*)*"
        self.cell = compiled(
            rf'<~c r="([A-Z]+)[0-9]+"([^<>]*)>\s*({formula}|)(?:<~v>([^<]*)</~v>|{string("is")}|<~v ?/>|)\s*</~c>\s*'
        )
        """Gives the column's letters, the other attributes, the formula, the value, and plain or rich inline text."""
        self.empty_cell = compiled(r'<~c r="[A-Z]+[0-9]+"(?: [st]="\w+")* ?(?:/>|></~c>)\s*')
        self.next_row = compiled(rf'</~row>\s*{empty_rows}?<~row r="([0-9]+)"([^<>]*)>\s*')
        self.last_row = compiled(rf"</~row>\s*{empty_rows}")
        self.shared_string = compiled(rf"\s*(?:{string('si')}|<~si ?/>)\s*")
        self._namespace = f'xmlns{f":{prefix[:-1]}" if prefix else ""}="{SHEET_MAIN_NS}"'

    def text_of(self, rich: str) -> str:
        """A string with several fonts or a phonetic guide is rare, and is left to openpyxl."""
        text = Text.from_tree(fromstring(f"<string {self._namespace}>{rich}</string>"))
        assert text is not None
        return text.content


def shared_strings(raw: bytes) -> list[str]:
    part = Part.around(raw, "sst")
    grammar, strings = Grammar(part.prefix), list[str]()
    for run in part.runs("si"):
        position = 0
        while string := grammar.shared_string.match(run, position):
            strings.append(unescaped(string[1]) if string[1] else grammar.text_of(string[2] or ""))
            position = string.end()
        if run[position:].strip():
            raise UnusualMarkup
    return [text.replace("x005F_", "") for text in strings]
