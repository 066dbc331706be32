"""Every page of the window. Each is imported and built when first shown, so the window opens at once."""

from __future__ import annotations

from importlib import import_module

from ..document.context import Context
from ..widgets.page import Page

SECTIONS = {
    "Model": {
        "editors.fault_tree": "Fault tree",
        "editors.block_diagram": "Block diagram",
        "editors.event_tree": "Event tree",
        "editors.state_diagram": "State diagram",
        "editors.common_cause": "Common cause",
        "editors.tables": "Tables",
    },
    "Results": {
        "pages.overview": "Overview",
        "pages.timeline": "Over time",
        "pages.importance": "Importance",
        "pages.sequences": "Sequences",
        "pages.categories": "Categories",
        "pages.decision_worth": "Decision Worth",
        "pages.dominance": "Dominance",
        "pages.significance": "Safety and decision",
        "pages.consequences": "F-N curve",
    },
    "Uncertainty": {
        "pages.distribution": "Distribution",
        "pages.eraw": "RAW and ERAW",
        "pages.intervals": "Intervals",
        "pages.ranking": "Ranking",
        "pages.category_odds": "Category odds",
    },
    "What if": {
        "pages.scenarios": "Scenarios",
        "pages.tornado": "Tornado",
        "pages.interactions": "Interactions",
        "pages.threshold": "Threshold",
        "pages.cut_sets": "Cut sets",
        "pages.design": "Design",
    },
}
"""Each page's module and title. The module `a.b_c` holds the class `BCPage`, and the page's key is `b_c`."""


MODULES = {module.rpartition(".")[2]: module for pages in SECTIONS.values() for module in pages}


def make_page(key: str, context: Context) -> Page:
    module = import_module(f"riskworth_gui.{MODULES[key]}")
    return getattr(module, key.title().replace("_", "") + "Page")(context)
