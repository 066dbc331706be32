"""The report's pictures: the window's own diagrams and charts, drawn off screen in the light theme."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from PySide6.QtCore import QSizeF, Qt
from PySide6.QtWidgets import QWidget

from riskworth._analysis import Outcome
from riskworth._model import ModelData, sequences_of

from ..document.context import Context
from ..editors.block_diagram_view import BlockDiagramView
from ..editors.event_tree import EventTreeView, frequency_texts
from ..editors.fault_tree_view import FaultTreeView
from ..editors.state_diagram_view import StateDiagramView
from ..pages.catalogue import make_page
from ..pages.result_page import ResultPage
from ..plots.plot import Plot
from ..widgets.pictures import Picture
from ..widgets.theme import theme

MOST_DIAGRAMS, MOST_STATES = 24, 20
PLOT_SIZE = (720, 400)
PAGES = {
    "importance": ("overview", "categories", "decision_worth", "dominance", "significance", "consequences"),
    "timeline": ("timeline",),
    "uncertainty": ("distribution", "eraw", "intervals", "ranking", "category_odds"),
    "change": ("tornado", "interactions"),
    "threshold": ("threshold",),
    "cutsets": ("cut_sets",),
    "design": ("design",),
}


@dataclass(frozen=True)
class Figure:
    title: str
    size: QSizeF
    png: bytes

    @classmethod
    def of(cls, picture: Picture, title: str = "") -> Figure:
        return cls(title or picture.title, picture.size, picture.encoded(".png"))


@dataclass(frozen=True)
class Part:
    """What one page of the window says and shows."""

    title: str
    finding: str
    figures: list[Figure]


class FigureMaker:
    """Its pages have a document of their own, so that the user's selection and theme play no part."""

    def __init__(self, model: ModelData, outcomes: list[Outcome]) -> None:
        self.model, self.context = model, Context()
        self.context.document.model = model
        for outcome in outcomes:
            state = self.context.analyses.state(outcome.analysis)
            state.outcome, state.source = outcome, model
        self.holder = QWidget()
        self.context.setParent(self.holder)

    def close(self) -> None:
        self.holder.deleteLater()

    def parts(self, outcome: Outcome) -> Iterator[Part]:
        for key in ("importance",) if outcome.summary.get("structural") else PAGES.get(outcome.analysis, ()):
            page = make_page(key, self.context)
            page.setParent(self.holder)
            assert isinstance(page, ResultPage)
            if page.obstacle():
                continue
            plots = [member for member in vars(page).values() if isinstance(member, Plot)]
            for plot in plots:
                plot.setParent(self.holder, Qt.WindowType.Window)
                plot.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
                plot.on_paper = True
                plot.resize(*PLOT_SIZE)
                plot.show()
            with theme.on_paper():
                finding = page.draw(outcome)
            figures = [Figure.of(plot.picture()) for plot in plots if plot.item.items]
            for plot in plots:
                plot.hide()
            yield Part(page.title, finding, figures)

    def diagrams(self, point: Outcome, values: dict[str, tuple[float, float]]) -> tuple[list[Figure], int]:
        """One figure for the top, and one for each gate that an earlier one left closed; and how many are left over."""
        model, document, figures = self.model, self.context.document, []
        frequencies = {} if point.summary["structural"] else frequency_texts(point)
        for initiator in list(dict.fromkeys(sequence.initiator for sequence in model.sequences))[:6]:
            tree = EventTreeView(document)
            tree.setParent(self.holder)
            tree.frequencies = frequencies
            tree.show_tree(initiator, [s for s in model.sequences if s.initiator == initiator][:120])
            figures.append(Figure.of(tree.picture(), f"Event tree of {initiator}"))
        top = point.summary["top"]
        waiting = list(dict.fromkeys([top, *(ref.name for s in sequences_of(model, top) for ref in s.conditions)]))
        views, drawn = (FaultTreeView(document), BlockDiagramView(document)), set[str]()
        while (waiting := [n for n in waiting if n not in drawn and (n in model.gate or n in model.block)]) and len(
            figures
        ) < MOST_DIAGRAMS:
            view = views[waiting[0] in model.block]
            view.setParent(self.holder)
            view.values = values
            view.show_root(waiting[0], widest=6)
            view.closed |= drawn
            view.rebuild()
            figures.append(
                Figure.of(view.picture(), f"{'Block diagram' if view.as_blocks else 'Fault tree'} of {view.root}")
            )
            drawn |= {view.root, *(item.name for item in view.items if item.state == "open")}
            waiting = list(dict.fromkeys([*waiting, *(item.name for item in view.items if item.state == "closed")]))
        for name in [name for name, states in model.states_of.items() if len(states) <= MOST_STATES][:MOST_DIAGRAMS]:
            chain = StateDiagramView()
            chain.setParent(self.holder)
            chain.show_event(model, name)
            figures.append(Figure.of(chain.picture(), f"States of {name}"))
        return figures, len(waiting)
