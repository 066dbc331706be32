"""Every page of the window, under the question that it answers. Each is imported and built when first shown, so the
window opens at once."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from riskworth._analysis import QUESTIONS
from riskworth._model import ModelData, changes_with_time

from ..document.context import Context
from ..widgets.page import Page


class Tab(NamedTuple):
    """The module `a.b_c` holds the class `BCPage`, and the page's key is `b_c`."""

    module: str
    title: str
    suits: Callable[[ModelData], object] = lambda model: True
    """An entry opens on its first tab that suits the model."""

    @property
    def key(self) -> str:
        return self.module.rpartition(".")[2]


ACCEPTABLE, MATTERS, SURE, WHAT_IF, TO_DO = QUESTIONS

SECTIONS: dict[str, dict[str, tuple[Tab, ...]]] = {
    "": {"Overview": (Tab("pages.overview", "Overview"),)},
    "The model": {
        "Diagrams": (
            Tab("editors.fault_tree", "Fault tree", lambda model: model.gates or not model.blocks),
            Tab("editors.block_diagram", "Block diagram"),
            Tab("editors.event_tree", "Event tree"),
            Tab("editors.state_diagram", "State diagram"),
            Tab("editors.common_cause", "Common cause"),
        ),
        "Tables": (Tab("editors.tables", "Tables"),),
    },
    ACCEPTABLE: {
        "The risk": (
            Tab("pages.timeline", "Over time", lambda model: not model.sequences and changes_with_time(model)),
            Tab("pages.sequences", "By sequence", lambda model: model.sequences),
            Tab("pages.consequences", "By consequence", lambda model: False),
        ),
        "The decision": (
            Tab("pages.decision_worth", "What could reverse it"),
            Tab("pages.significance", "Significant or decisive"),
        ),
    },
    MATTERS: {
        "Equipment": (
            Tab("pages.importance", "Ranked"),
            Tab("pages.categories", "Safety classes"),
            Tab("pages.dominance", "By every measure"),
        ),
        "Combinations": (Tab("pages.cut_sets", "Failures that suffice together"),),
    },
    SURE: {
        "Uncertainty": (
            Tab("pages.distribution", "The risk"),
            Tab("pages.ranking", "The ranking"),
            Tab("pages.intervals", "The measures"),
            Tab("pages.category_odds", "The safety classes"),
            Tab("pages.eraw", "Shared data"),
        ),
    },
    WHAT_IF: {
        "Changes": (
            Tab("pages.scenarios", "Scenarios"),
            Tab("pages.tornado", "Largest effects"),
            Tab("pages.interactions", "Effects in combination"),
            Tab("pages.threshold", "When combinations count"),
        ),
    },
    TO_DO: {
        "Improvements": (
            Tab("pages.design", "Design choices"),
            Tab("pages.sources", "Data worth buying"),
        ),
    },
}
"""Each heading of the navigator, with its entries and their tabs."""

ENTRIES = {title: tabs for entries in SECTIONS.values() for title, tabs in entries.items()}
ENTRY_OF = {tab.key: title for title, tabs in ENTRIES.items() for tab in tabs}
MODULES = {tab.key: tab.module for tabs in ENTRIES.values() for tab in tabs}


def first_tab(entry: str, model: ModelData) -> str:
    return next((tab for tab in ENTRIES[entry] if tab.suits(model)), ENTRIES[entry][0]).key


def make_page(key: str, context: Context) -> Page:
    module = import_module(f"riskworth_gui.{MODULES[key]}")
    return getattr(module, key.title().replace("_", "") + "Page")(context)
