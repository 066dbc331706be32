"""Sets a report on pages, as marks whose places are in points from the top left of the page's room."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from riskworth._runtime import Job

from .content import (
    CONTENTS,
    HEIGHT,
    SIGNATURE_TITLES,
    WIDTH,
    Block,
    Bullets,
    Figure,
    Grid,
    Heading,
    Paragraph,
    Reply,
    Report,
    Section,
)
from .lettering import ACCENT, MUTED, RULE, TINT, UNSETTLED, VERDICTS, Lettering, Style

TITLE, SECTION, HEADING = Style(20, True, ACCENT), Style(13, True, ACCENT), Style(10, True)
BODY, NOTE, CELL, HEAD = Style(9), Style(7.5, colour=MUTED), Style(7.5), Style(7.5, True)
TONES = {"body": BODY, "note": NOTE, "warning": Style(9, colour=UNSETTLED[0])}
PAD, GAP, SIGNATURE_ROW = 3.5, 6.0, 24.0
_SUMMARY_SCALES = (1.1, 1.0, 0.94)
_LEAST_OPENING = 110.0  # a section does not begin in less room
_LONGEST_KEPT_WHOLE = 9  # lines of a paragraph or a row, or rows of a table


class Text(NamedTuple):
    left: float
    top: float
    line: str
    style: Style


class Patch(NamedTuple):
    left: float
    top: float
    width: float
    height: float
    colour: str


class Placed(NamedTuple):
    left: float
    top: float
    figure: Figure


Page = list[Text | Patch | Placed]


class _Column(NamedTuple):
    left: float
    width: float
    is_numeric: bool


def _shared_out(least: list[float], most: list[float], weights: list[float], room: float) -> list[float]:
    """Each gets its least if there is room. The rest is shared by weight, and none gets more than its most."""
    if sum(most) <= room:
        return [width * room / sum(most) for width in most]
    floors, limits = (least, most) if sum(least) <= room else ([0.0] * len(least), least)

    def up_to(level: float) -> list[float]:
        return [max(low, min(high, level * weight)) for low, high, weight in zip(floors, limits, weights, strict=True)]

    low, high = 0.0, max(most)
    for _ in range(30):
        level = (low + high) / 2
        low, high = (level, high) if sum(up_to(level)) <= room else (low, level)
    return up_to(low)


def _columns(grid: Grid, style: Style, lettering: Lettering) -> list[_Column]:
    """Text wraps before numbers do, and no word is broken that need not be."""
    least, most, bold = [], [], style._replace(bold=True)
    for place, title in enumerate(grid.titles):
        lines = {line[:300] for row in grid.rows for line in row[place].splitlines()}
        pieces = lines if place in grid.numeric else {word for line in lines for word in line.split()}
        piece, line = (max((lettering.width(text, style) for text in each), default=0.0) for each in (pieces, lines))
        head = max((lettering.width(word, bold) for word in title.split()), default=0.0)
        least.append(max(min(piece, WIDTH / 4), head) + 0.5)
        most.append(max(line + 0.5, lettering.width(title, bold) + 0.5, least[-1]))
    gaps = [2 * PAD + 6 * (place in grid.numeric and place + 1 not in grid.numeric) for place in range(len(least) - 1)]
    weights = [math.sqrt(1 + sum(len(row[place]) for row in grid.rows) / len(grid.rows)) for place in range(len(least))]
    columns, left = [], PAD
    for place, width in enumerate(_shared_out(least, most, weights, WIDTH - 2 * PAD - sum(gaps))):
        columns.append(_Column(left, width, place in grid.numeric))
        left += width + sum(gaps[place : place + 1])
    return columns


class _Setter:
    """Fills pages from the top. A heading waits for what follows it, so that the two are never parted."""

    def __init__(self, lettering: Lettering, job: Job, scale: float = 1.0, cell: Style = CELL) -> None:
        self.lettering, self.job, self.scale, self.cell = lettering, job, scale, cell
        self.pages: list[Page] = [[]]
        self.top = 0.0
        self.page_of: dict[str, int] = {}
        self._waiting: list[tuple[str, list[str], Style]] = []

    def new_page(self) -> None:
        self.job.check()
        self.pages.append([])
        self.top = 0.0

    def sized(self, style: Style) -> Style:
        return style._replace(size=style.size * self.scale)

    def room_for(self, height: float) -> None:
        above = sum(style.size * style.bold + 4 + len(lines) * style.leading for _, lines, style in self._waiting)
        opening = _LEAST_OPENING * any(style == SECTION for _, _, style in self._waiting)
        if self.top and self.top + max(above + height, opening) > HEIGHT:
            self.new_page()
        for number, lines, style in self._waiting:
            self.top += style.size * bool(self.top and style.bold)
            if number:
                self.page_of[number] = len(self.pages)
                self.pages[-1].append(Text(0, self.top, number, style))
            self.put(lines, style, 32 * bool(number))
            if style == SECTION:
                self.rule(ACCENT, 0.8)
            self.top += 4
        self._waiting = []
        if self.top and self.top + height > HEIGHT:
            self.new_page()

    def rule(self, colour: str = RULE, weight: float = 0.4) -> None:
        self.pages[-1].append(Patch(0, self.top, WIDTH, weight, colour))

    def put(self, lines: Sequence[str], style: Style, left: float = 0.0) -> None:
        for line in lines:
            if self.top + style.leading > HEIGHT:
                self.new_page()
            self.pages[-1].append(Text(left, self.top, line, style))
            self.top += style.leading

    def heading(self, number: str, text: str, style: Style) -> None:
        self._waiting.append((number, self.lettering.wrapped(text, style, WIDTH - 32 * bool(number)), style))

    def paragraph(self, text: str, style: Style, left: float = 0.0, bullet: str = "", gap: float = GAP) -> None:
        lines = self.lettering.wrapped(text, style, WIDTH - left)
        self.room_for(style.leading * min(len(lines), _LONGEST_KEPT_WHOLE))
        self.pages[-1] += [Text(2, self.top, bullet, style)] * bool(bullet)
        self.put(lines, style, left)
        self.top += gap

    def _cells(self, cells: Sequence[list[str]], columns: list[_Column], style: Style) -> None:
        for lines, (left, width, is_numeric) in zip(cells, columns, strict=True):
            for count, line in enumerate(lines):
                start = left + width - self.lettering.width(line, style) if is_numeric else left
                self.pages[-1].append(Text(start, self.top + 1.2 + count * style.leading, line, style))
        self.top += max(map(len, cells)) * style.leading + 3
        self.rule()

    def grid(self, grid: Grid, below: float) -> None:
        """Its last two rows stay together, with room `below` them. A very tall row goes on over the page."""
        style, bold = self.cell, self.cell._replace(bold=True)
        columns = _columns(grid, style, self.lettering)

        def wrapped(row: Sequence[str], style: Style) -> list[list[str]]:
            self.job.check()
            return [self.lettering.wrapped(text, style, each.width) for text, each in zip(row, columns, strict=True)]

        def height(cells: list[list[str]]) -> float:
            return min(max(map(len, cells)), _LONGEST_KEPT_WHOLE) * style.leading + 3

        def head() -> None:
            self.pages[-1].append(Patch(0, self.top, WIDTH, height(titles), TINT))
            self._cells(titles, columns, bold)

        titles, rows = wrapped(grid.titles, bold), [wrapped(row, style) for row in grid.rows]
        is_short = len(rows) <= _LONGEST_KEPT_WHOLE and sum(map(height, rows)) < HEIGHT / 4
        self.room_for(sum(map(height, [titles, *(rows if is_short else rows[:3])])) + below * is_short)
        head()
        for place, cells in enumerate(rows):
            after = sum(map(height, rows[place + 1 :])) + below if place == len(rows) - 2 else 0.0
            while any(cells):
                if self.top + height(cells) + after > HEIGHT:
                    self.new_page()
                    head()
                fitting = max(1, int((HEIGHT - self.top - 3) / style.leading + 1e-6))
                self._cells([lines[:fitting] for lines in cells], columns, style)
                cells = [lines[fitting:] for lines in cells]
        self.top += GAP

    def figure(self, figure: Figure) -> None:
        caption = self.lettering.wrapped(figure.title, HEAD, WIDTH)
        self.room_for(figure.height + len(caption) * HEAD.leading + 3)
        self.put(caption, HEAD)
        self.pages[-1].append(Placed((WIDTH - figure.width) / 2, self.top + 3, figure))
        self.top += figure.height + 3 + GAP

    def reply(self, reply: Reply) -> None:
        ink, ground = VERDICTS.get(reply.verdict, UNSETTLED) if reply.verdict else (HEADING.colour, "")
        inset = 10.0 * bool(ground)
        styles = Style(8.5, True, ink if ground else ACCENT), Style(16 if ground else 11, True, ink), BODY
        parts = [
            (self.lettering.wrapped(text, style, WIDTH - 2 * inset), style)
            for text, style in zip((reply.question, reply.headline, reply.text), map(self.sized, styles), strict=True)
            if text
        ]
        height = sum(len(lines) * style.leading + 1.5 for lines, style in parts) + 1.4 * inset
        self.top += GAP * self.scale
        self.room_for(height)
        if ground:
            self.pages[-1] += [Patch(0, self.top, WIDTH, height, ground), Patch(0, self.top, 3, height, ink)]
        self.top += 0.7 * inset
        for lines, style in parts:
            self.put(lines, style, inset)
            self.top += 1.5
        self.top += 0.7 * inset + 3

    def block(self, block: Block, number: str = "", following: object = None) -> None:
        match block:
            case Heading():
                self.heading(number, block.text, HEADING)
            case Paragraph(leads=True):
                self.heading("", block.text, TONES[block.tone])
            case Paragraph():
                self.paragraph(block.text, self.sized(TONES[block.tone]))
            case Bullets():
                for item in block.items:
                    self.paragraph(item, self.sized(BODY), 12, "•", 2.5)
                self.top += GAP - 2.5
            case Grid():
                note = following.text if isinstance(following, Paragraph) and following.tone == "note" else ""
                lines = len(self.lettering.wrapped(note, NOTE, WIDTH))
                self.grid(block, lines * NOTE.leading + GAP if note else 0.0)
            case Figure():
                self.figure(block)
            case Reply():
                self.reply(block)

    def fields(self, fields: Sequence[tuple[str, str]]) -> None:
        """Three abreast."""
        self.rule(ACCENT, 0.8)
        for first in range(0, len(fields), 3):
            top, bottom = self.top + 4, 0.0
            for place, (title, text) in enumerate(fields[first : first + 3]):
                self.top = top
                self.put([title], NOTE, place * WIDTH / 3)
                self.put(self.lettering.wrapped(text, BODY, WIDTH / 3 - 8), BODY, place * WIDTH / 3)
                bottom = max(bottom, self.top)
            self.top = bottom + 4
            self.rule()
        self.top += GAP

    def signatures(self, signers: Sequence[tuple[str, str]]) -> None:
        """At the foot of the page."""
        edges = [share * WIDTH for share in (0, 0.14, 0.5, 0.68)]
        names = [self.lettering.wrapped(name, BODY, edges[2] - edges[1] - 2 * PAD) for _, name in signers]
        heights = [SIGNATURE_ROW + (len(lines) - 1) * BODY.leading for lines in names]
        height = 13 + sum(heights)
        self.room_for(height + 1)
        start = self.top = max(self.top, HEIGHT - height - 1)
        page = self.pages[-1]
        page.append(Patch(0, start, WIDTH, 13, TINT))
        page += [Text(left + PAD, start + 1.5, text, HEAD) for left, text in zip(edges, SIGNATURE_TITLES, strict=True)]
        self.rule(MUTED)
        self.top += 13
        for (role, _), lines, tall in zip(signers, names, heights, strict=True):
            self.rule(MUTED)
            page.append(Text(PAD, self.top + 6, role, BODY._replace(bold=True)))
            page += [Text(edges[1] + PAD, self.top + 6 + n * BODY.leading, line, BODY) for n, line in enumerate(lines)]
            self.top += tall
        self.rule(MUTED)
        page += [Patch(left, start, 0.4, height, MUTED) for left in (*edges, WIDTH - 0.4)]


def _summary_pages(report: Report, lettering: Lettering, job: Job) -> list[Page]:
    """In the largest type that keeps it to one page."""
    for scale in _SUMMARY_SCALES:
        setter = _Setter(lettering, job, scale, Style(BODY.size * scale))
        setter.paragraph(report.title, setter.sized(TITLE if len(report.title) < 60 else SECTION))
        setter.fields(report.fields)
        for block in report.summary:
            setter.block(block)
        setter.signatures(report.signers)
        if len(setter.pages) == 1:
            break
    return setter.pages


def _contents(report: Report, setter: _Setter) -> list[tuple[Page, float, str, Style]]:
    """Gives where each page number goes, once it is known."""
    setter.heading("", CONTENTS, SECTION)
    places = []
    for number, entry in report.numbered():
        if isinstance(entry, Section | Heading):
            is_section = isinstance(entry, Section)
            style, left = (BODY._replace(bold=True), 0) if is_section else (Style(8.5), 18)
            setter.room_for(style.leading + 3)
            setter.top += 3 * is_section
            title = setter.lettering.elided(entry.title if isinstance(entry, Section) else entry.text, style, 400)
            start, end = left + (18 if is_section else 26), WIDTH - 22
            dots = int((end - start - setter.lettering.width(title, style) - 4) / setter.lettering.width(" .", NOTE))
            leader = Text(end - setter.lettering.width(" ." * dots, NOTE), setter.top + 1, " ." * dots, NOTE)
            setter.pages[-1] += [Text(left, setter.top, number, style), leader]
            places.append((setter.pages[-1], setter.top, number, style))
            setter.put([title], style, start)
    setter.top += GAP
    return places


def _frame(report: Report, number: int, count: int, lettering: Lettering) -> Page:
    def flush_right(top: float, text: str) -> Text:
        return Text(WIDTH - lettering.width(text, NOTE), top, text, NOTE)

    foot = HEIGHT + 14
    marks: Page = [Patch(0, foot - 3, WIDTH, 0.4, RULE), Text(0, foot, report.footer, NOTE)]
    marks.append(flush_right(foot, f"Page {number} of {count}"))
    if number > 1:
        left, right = (lettering.elided(text, NOTE, WIDTH / 2 - 6) for text in report.header)
        marks += [Text(0, -24, left, NOTE), flush_right(-24, right), Patch(0, -12, WIDTH, 0.4, RULE)]
    return marks


def pages_of(report: Report, lettering: Lettering, job: Job) -> list[Page]:
    setter = _Setter(lettering, job)
    setter.pages[:0] = _summary_pages(report, lettering, job)
    places, entries = _contents(report, setter), report.numbered()
    for done, (number, entry) in enumerate(entries):
        job.step("Setting the pages", done / len(entries))
        if isinstance(entry, Section):
            setter.heading(number, entry.title, SECTION)
        else:
            setter.block(entry, number, entries[done + 1][1] if done + 1 < len(entries) else None)
    setter.room_for(0)
    for page, top, number, style in places:
        text = str(setter.page_of[number])
        page.append(Text(WIDTH - lettering.width(text, style), top, text, style))
    count = len(setter.pages)
    return [page + _frame(report, number, count, lettering) for number, page in enumerate(setter.pages, start=1)]
