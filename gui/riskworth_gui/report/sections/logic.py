"""The model's logic: its diagrams, and every gate and block in words."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QSizeF

from riskworth._analysis import (
    counted,
    has_only_measures,
    joined,
)
from riskworth._model import Block as BlockRow, Gate, ModelData, Ref
from riskworth._runtime import Job

from ...printing.sheets import KEY, Drawing, diagram_sheets
from ...printing.values import numbers_for
from ..content import HEIGHT, WIDTH, Block, Figure, Heading, Paragraph
from ..results import Results, Stage
from .model_tables import IN_THE_FILE, limited, rest_note, sheet_grid, without_empty_columns

MOST_SHEETS, MOST_UNDRAWN, LEADING_SEQUENCES = 30, 1000, 50
_ROOM = QSizeF(WIDTH, HEIGHT - 90)  # under a heading, the key and a caption
_SHEETS = {
    "links": ("Networks", "A network works while working links join its junctions “in” and “out”."),
    "sequences": ("Sequences", ""),
    "flag_sets": ("Flag sets", "Each holds only in the sequences that name it."),
    "end_states": ("End states", ""),
    "states": ("States of Markov events", "Each event starts in its first state."),
}


def subject(model: ModelData, top: str) -> str:
    """The top, for a sentence."""
    rows = (model.gates, model.blocks, model.end_states, model.sequences, model.events)
    text = next((row.description for sheet in rows for row in sheet if row.name == top), "")
    text = text.strip().partition("\n")[0].rstrip(".")
    if has_only_measures(model) and not model.settings.top:
        return "the model that these measures came from"
    return f"“{text}” ({top})" if 0 < len(text) < 200 else f"“{top}”"


def _listed(refs: Sequence[Ref]) -> str:
    return ", ".join(f"not {ref.name}" if ref.negated else ref.name for ref in refs)


def definition(model: ModelData, name: str) -> str:
    inputs = _listed(model.inputs[name])
    if gate := model.gate.get(name):
        words = {
            "and": "all", "or": "any", "atleast": f"at least {gate.k}", "not": "none", "nor": "none",
            "nand": "not all", "xor": "an odd number",
        }  # fmt: skip
        return f"Occurs with {words[gate.type]} of: {inputs}"
    block = model.block[name]
    if block.type in ("bridge", "network"):
        return f"Works while a path leads through the {block.type} of: {inputs}"
    needed = {"series": "all", "parallel": "any"}.get(block.type, f"at least {block.k}")
    return f"Works with {needed} of: {inputs}"


def _size(model: ModelData) -> str:
    counts = (
        (model.event, "event"), (model.gates, "gate"), (model.blocks, "block"), (model.sequences, "sequence"),
        (model.ccf_groups, "common-cause group"), (model.parameters, "parameter"),
        (model.measures if has_only_measures(model) else (), "imported event"),
    )  # fmt: skip
    return joined([counted(len(rows), noun) for rows, noun in counts if rows], 9)


def _diagrams(drawing: Drawing, key: str) -> list[Block]:
    cut = f"The diagrams stop after {counted(len(drawing.sheets), 'sheet')}, and do not show the whole model."
    return [
        Heading("Diagrams"),
        *[Paragraph(cut, "warning", leads=True)] * bool(drawing.left_out or drawing.others_left_out),
        Paragraph(key, "note", leads=True),
        *(
            Figure(f"Sheet {number}. {sheet.title}", sheet.size.width(), sheet.size.height(), sheet.paint)
            for number, sheet in enumerate(drawing.sheets, start=1)
        ),
    ] * bool(drawing.sheets)


def _definitions(results: Results, drawing: Drawing) -> list[Block]:
    """Of all, unless too many are not drawn."""
    model, sheet_of = results.model, {name: str(number) for name, _, number in drawing.index}
    nodes: dict[str, Gate | BlockRow] = {**model.gate, **model.block}
    undrawn = nodes.keys() - sheet_of.keys()
    unlisted = undrawn if len(undrawn) > MOST_UNDRAWN and not results.choices.whole else set()
    names = sorted((name for name in nodes if name not in unlisted), key=str.casefold)
    rows = [[name, nodes[name].description, definition(model, name), sheet_of.get(name, "–")] for name in names]
    kinds = joined(["gates"] * bool(model.gates) + ["blocks"] * bool(model.blocks))
    text = (
        f"This report defines {len(names):,} of the model's {len(nodes):,} {kinds}. The others, which may be named "
        f"here as inputs, are defined only {IN_THE_FILE}."
    )
    notes = ["As an input, a block stands for its failure. As a member, a gate works unless it occurs."] * bool(
        model.gates and model.blocks
    )
    notes += ["One with no sheet is not drawn."] * bool(undrawn - unlisted)
    return [
        Heading(f"Index of {kinds}"),
        *[Paragraph(text, "warning")] * (len(names) < len(nodes)),
        without_empty_columns(("Name", "Description", "Logic", "Sheet"), rows, ["Sheet"]),
        *[Paragraph(" ".join(notes), "note")] * bool(notes),
    ] * bool(nodes)


def _sequences(results: Results) -> list[Block]:
    """Of too many, the most frequent that lead to the top."""
    model, table = results.model, results.causes.tables["sequences"]
    if len(limited(results, model.sequences)) == len(model.sequences) or not results.has_values:
        return sheet_grid(results, "sequences")
    leading = table["name"][np.argsort(-np.nan_to_num(table["share"], nan=-1.0), kind="stable")[:LEADING_SEQUENCES]]
    rows = limited(results, [model.sequence[name] for name in leading])
    return [*sheet_grid(results, "sequences", rows), *rest_note(len(rows), len(model.sequences), by_importance=True)]


def blocks(results: Results, job: Job) -> list[Block]:
    model = results.model
    parts: list[Block] = [Paragraph(model.settings.description)] if model.settings.description.strip() else []
    if has_only_measures(model):
        return [*parts, Paragraph(f"The model has {_size(model)}, and no logic to draw.")]
    parts.append(
        Paragraph(f"The model has {_size(model)}. The risk is that of {subject(model, results.summary['top'])}.")
    )
    stage, top, most = (
        Stage(job, "The diagrams"),
        results.summary["top"],
        None if results.choices.whole else MOST_SHEETS,
    )
    numbers = numbers_for(model, top, results.events, stage)
    drawing = diagram_sheets(model, top, numbers.values, _ROOM, stage, most, numbers.frequencies)
    diagrams, tables = _diagrams(drawing, f"{KEY} {numbers.remark}"), _definitions(results, drawing)
    for key, (title, note) in _SHEETS.items():
        if model.sheet(key):
            rows = _sequences(results) if key == "sequences" else sheet_grid(results, key)
            tables += [Heading(title), *rows, *[Paragraph(note, "note")] * bool(note)]
    needs_own_page = bool(drawing.sheets) and drawing.sheets[0].size.height() > HEIGHT / 2
    return parts + (tables + diagrams if needs_own_page else diagrams + tables)
