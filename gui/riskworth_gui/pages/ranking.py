"""The ranking with its tied groups, the exceedance matrix, and any two events compared."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QLayout, QTabWidget

from riskworth._analysis import MEASURE_TITLES, UNCERTAINTY, Outcome, percent
from riskworth._runtime import Job

from ..document.analyses import SAMPLED
from ..plots.plot import Plot
from ..plots.scales import Linear, Names
from ..widgets.controls import label
from ..widgets.layouts import boxed, column, row, split
from ..widgets.option_controls import OptionControls
from ..widgets.result_table import ResultTable
from ..widgets.theme import theme, translucent
from .charts import MOST_BARS, cdf, pair_map, ranked_bars, read_out
from .sampled import SampledPage

MAP_SIZE = 20


class RankingPage(SampledPage):
    title = "Ranking under uncertainty"

    def build(self) -> QLayout:
        self.ranking = OptionControls(UNCERTAINTY, self.options, self._rerank)
        self.table = ResultTable("ranking", self.document)
        self.groups, self.map, self.difference, self.places, self.widening = (Plot(self.document) for _ in range(5))
        self.tabs = QTabWidget()
        self.tabs.addTab(split((self.groups, 3), (self.table, 2)), "Groups")
        self.tabs.addTab(
            split((self.map, 3), (split((self.difference, 1), (self.places, 1), vertical=True), 2)), "Pairs"
        )
        hint = label("Select two events, in the Groups or Pairs tab or anywhere else, to compare them.", "muted")
        self.tabs.addTab(boxed(column((self.widening, 1), hint)), "With other uncertainty")
        self.tabs.setCornerWidget(boxed(row(*self.ranking.items("measure"), *self.ranking.items("band", 46))))
        self.map.cell_picked.connect(lambda a, b: self.document.select([self._mapped[a], self._mapped[b]]))
        self.document.selected.connect(self._follow)
        self._mapped: list[str] = []
        return column(self.tabs)

    def _follow(self) -> None:
        if self.outcome and self.isVisible():
            self._compare(self.outcome)
        else:
            self.invalidate()

    def _rerank(self) -> None:
        from riskworth._analysis import reranked

        state, measure, band = self.analyses.state(SAMPLED), self.options["measure"], self.options["band"]
        if state.running and state.tried is not state.source:
            self.run()
        elif outcome := state.outcome:

            def work(_: object, job: Job) -> Outcome:
                return reranked(outcome, job, measure, band)

            self.analyses.run(SAMPLED, work, state.source)

    def draw(self, outcome: Outcome) -> str:
        from riskworth._analysis import ranking_finding

        colours, whole = theme.colours, outcome.tables["ranking"]
        self.ranking.show()
        self.table.show_table(whole.only("name", "rank", "tied", "intransitive"))
        if outcome.detail.bounds:
            self._mapped = []
            self.table.show_table(whole.only("name", "rank"))
            measure = outcome.summary["measure"]
            ranked_bars(self.groups, outcome.tables["spread"].only("name", measure), measure, "spread")
            for plot, title in ((self.map, "Pairs"), (self.difference, "Difference"), (self.places, "Places")):
                plot.blank(title, "Not drawn: the result is bounded.")
            self.widening.blank("Exceedance", "Not drawn: the result is bounded.")
            return ranking_finding(outcome)
        table = whole.take(np.flatnonzero(whole["rank"].astype(bool))[:MOST_BARS])
        best, median, worst = (table[key].astype(float) for key in ("rank_p05", "rank_p50", "rank_p95"))
        ranks = table["rank"].astype(int)
        names = Names(table["name"].tolist(), marks=ranks.tolist())
        self.groups.begin(
            "Rank, and the places that each event takes", Linear("Place in a sample", 0.5, worst[:40] + 0.5), names
        )
        group = np.cumsum(np.diff(ranks, prepend=0) > 0)
        for parity in (1, 0):
            rows = np.flatnonzero(group % 2 == parity)
            legend = "5% to 95%; neighbours of one colour are level" if parity else ""
            self.groups.bars(
                best[rows] - 0.4, worst[rows] + 0.4, translucent(colours.nth(1 - parity), 0.7), legend, rows=rows
            )
        self.groups.points(median, np.arange(len(table)), colours.text, "median", size=7)
        self.groups.row_spots(lambda row: read_out(table, row, "rank", "tied", "point", "rank_p05", "rank_p95"))

        self._mapped = table["name"][:MAP_SIZE].tolist()
        pairs = {(a, b): (r, star) for a, b, r, star in outcome.tables["exceedance"].rows()}
        matrix = np.array([[pairs.get((a, b), (np.nan,))[0] for b in self._mapped] for a in self._mapped])

        def explain(a: str, b: str) -> str:
            r, star = pairs[a, b]
            return (
                f"{self.map.label(a)}\nexceeds {self.map.label(b)}\nr = {r:.3f}, Modarres' r* = "
                f"{star:.3f}\nClick to compare them"
            )

        keys = ("r = 0", "r = 0.5", "r = 1")
        pair_map(self.map, "Probability that the row exceeds the column", self._mapped, 2 * matrix - 1, keys, explain)
        self._compare(outcome)
        flagged = len({rank for rank, flag in zip(whole["rank"], whole["intransitive"], strict=True) if flag})
        caveat = f" In {flagged:,} of the groups, not every pair is level." if flagged else ""
        return ranking_finding(outcome) + caveat

    def _draw_widening(self, pair: list[str], a: np.ndarray, b: np.ndarray, band: tuple[float, float]) -> None:
        from riskworth._analysis import SPREADS, exceedance_by_spread

        plot, colours, r = self.widening, theme.colours, exceedance_by_spread(a, b)
        title = "The probability r that “{}” exceeds “{}”".format(*map(plot.label, pair))
        if np.isnan(r).all():
            plot.blank(title, "Not drawn: a measure has no finite mean.")
            return
        across = Linear("Standard deviations of both measures, over those that they have", SPREADS)
        plot.begin(title, across, Linear("r", 0, 1))
        plot.band(*band, "level", translucent(colours.muted, 0.15))
        plot.line(SPREADS, r, colours.nth(0), "with both means kept")
        plot.points([1.0], r[SPREADS == 1], colours.text, "as the data are", "d")

    def _compare(self, outcome: Outcome) -> None:
        if outcome.detail.bounds:
            return
        pair = list(dict.fromkeys([*self.chosen(outcome, 2), *self._mapped]))[:2]
        if len(pair) < 2:
            self.difference.blank("Difference", "It takes two events.")
            self.places.blank("Rank distributions", "")
            self.widening.blank("Exceedance", "It takes two events.")
            return
        measure, colours = outcome.summary["measure"], theme.colours
        a, b = (outcome.detail.samples.of(name, measure, outcome.summary["p0"]) for name in pair)
        self._draw_widening(pair, a, b, outcome.options["band"])
        with np.errstate(invalid="ignore"):
            gap = np.where(np.isclose(a, b, 1e-9, 0), 0.0, a - b)
        x, y = cdf(gap)
        ahead = np.mean(gap > 0) + np.mean(gap == 0) / 2
        across = Linear(f"Difference in {MEASURE_TITLES[measure]}", x[4:-4], 0)
        self.difference.begin(f"The first leads with probability {percent(ahead)}", across, Linear("Probability", 0, 1))
        self.difference.line(np.clip(x, -1e30, 1e30), y, colours.nth(2), "the first less the second")
        self.difference.mark(0, "", colours.muted)
        table = outcome.tables["rank_distribution"]
        places = [table.take(table["name"] == name) for name in pair]
        likely = [each["rank"][each["probability"] > 0.002] for each in places]
        self.places.begin(
            "Rank distributions",
            Linear("Place", *likely, 0.5),
            Linear("Probability", 0, *(each["probability"] for each in places)),
        )
        for index, (name, each) in enumerate(zip(pair, places, strict=True)):
            chance = np.bincount(each["rank"], each["probability"], 2)[1:]
            edges = np.repeat(np.arange(len(chance) + 1) + 0.5, 2)
            legend = self.places.label(name) if len(each) else f"not among the leading: {self.places.label(name)}"
            self.places.line(edges, np.concatenate([[0], np.repeat(chance, 2), [0]]), colours.nth(index), legend)
