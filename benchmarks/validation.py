"""Writes docs/validation.md: RiskWorth's values beside published ones and SCRAM's. Exits with 1 if any disagree.

python -m benchmarks.validation
"""

from __future__ import annotations

import json
import math
import shutil
import subprocess
import tempfile
from itertools import pairwise
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from scipy import stats

import riskworth

from .comparisons import Page, scram
from .measure import SHARED
from .validation_over_time import over_time

PAGE = Path(__file__).resolve().parents[1] / "docs" / "validation.md"
ARALIA, MHTGR = SHARED / "data" / "aralia", SHARED / "data" / "mhtgr"
PLANTS = SHARED / "data" / "plants"
TOO_SLOW_FOR_SCRAM = {"das9701"}
SMALL_TREES = ("baobab1", "baobab2", "chinese", "das9201", "das9203", "isp9603", "isp9605", "isp9606")
SCRAM_NAMES = {"birnbaum": "MIF", "fv": "CIF", "diagnostic": "DIF", "raw": "RAW", "rrw": "RRW"}
SCRAM_DIGITS, EXACT = 1e-5, 1e-9
TITLES = {"birnbaum": "Birnbaum", "fv": "FV", "fv_cutsets": "FV by cut sets", "raw": "RAW", "rrw": "RRW"}


def model(**sheets: str) -> riskworth.Model:
    """From CSV text, with `/` between its lines."""
    with tempfile.TemporaryDirectory() as folder:
        for name, text in sheets.items():
            (Path(folder) / f"{name}.csv").write_text(text.replace(" / ", "\n"), encoding="utf-8")
        return riskworth.load(folder)


def rows(result: riskworth.Result, table: str) -> Any:
    frame = result.tables[table]
    return frame.set_index(["name", "other"] if "other" in frame else "name")


def measure_table(page: Page, source: str, ours: Any, keys: tuple[str, ...], printed: dict[str, str]) -> None:
    def cells(name: str) -> list[str]:
        pairs = zip(keys, printed[name].split(), strict=True)
        return [page.beside(f"{source}, {key} of {name}", ours.loc[name, key], text) for key, text in pairs]

    page.table(["Event", *(TITLES[key] for key in keys)], [[name, *cells(name)] for name in printed])


def quantities(page: Page, source: str, *comparisons: tuple[str, float, str, float | None]) -> None:
    """Each is its title, our value, the printed one and the difference allowed."""
    cells = [[what, page.beside(f"{source}, {what}", ours, text, allowed)] for what, ours, text, allowed in comparisons]
    page.table(["Quantity", "Value"], cells)


def significance(page: Page) -> None:
    result = riskworth.importance(riskworth.sample("two-of-three"))
    ours, leaders = rows(result, "importance"), rows(result, "dw_leaders")
    page.say(
        "## Point importance and Decision Worth",
        "*On the Relationship between Safety and Decision Significance* (2017), table 2 and example 2. The model is "
        "the sample `two-of-three`.",
    )
    printed = {"A": "45.4 1.81 0.45 0.05", "B": "36.49 3.63 0.73 0.04", "C": "27.39 5.44 0.82 0.03"}
    measure_table(page, "Significance", ours, ("raw", "rrw", "fv", "birnbaum"), printed)
    quantities(
        page,
        "Significance",
        ("Risk", result.summary["risk"], "0.001088", None),
        ("Peak Decision Worth of C", ours.loc["C", "dw_max"], "0.00086", None),
        ("p₀ at which B takes the lead from C", leaders.loc["B", "p0_from"], "0.01", 1e-4),
        ("p₀ at which A takes the lead from B", leaders.loc["A", "p0_from"], "0.03", 1e-4),
    )
    page.say("The last two are checked to 0.0001.")


def ranking(page: Page) -> None:
    three = model(
        Events="Name,Value / A,0.012 / B,0.018 / C,0.175",
        Blocks="Name,Type,Member 1,Member 2 / TOP,series,AB,C / AB,parallel,A,B",
    )
    ours = rows(riskworth.importance(three), "importance").join(rows(riskworth.cutsets(three), "events"))
    page.say(
        "## Ranking under uncertainty",
        "P. Baraldi, E. Zio and M. Compare, *Importance Measures in Presence of Uncertainties*. Table 2 has A and B in "
        "parallel, in series with C. Its Criticality is RiskWorth's FV, and its F-V is FV by cut sets.",
    )
    printed = {
        "A": "0.0149 0.0012 0.0010 1.08 1.00",
        "B": "0.0099 0.0012 0.0010 1.05 1.00",
        "C": "0.9997 0.9989 0.9987 5.70 811",
    }
    measure_table(page, "Ranking", ours, ("birnbaum", "fv_cutsets", "fv", "raw", "rrw"), printed)

    result = riskworth.uncertainty(riskworth.sample("six-components"), samples=200_000)
    pairs, ranks = rows(result, "exceedance"), rows(result, "ranking")["rank"]
    tables = {
        "DA": "1 1", "AB": "0.812 0.895", "AC": "0.768 0.888", "AE": "0.948 0.981", "AF": "0.964 0.987",
        "CB": "0.512 0.665", "CE": "0.907 0.944", "CF": "0.945 0.966", "BE": "0.887 0.935", "BF": "0.935 0.961",
        "EF": "0.712 0.871",
    }  # fmt: skip

    def cell(pair: str, key: str, text: str) -> str:
        value = pairs.loc[tuple(pair), key]
        if (pair, key) == ("CB", "r"):
            return f"{value:.3f} ({text}), see below" + page.judge("Ranking, r of CB", value, closed_form_r_cb(), 0.005)
        return page.beside(f"Ranking, {key} of {pair}", round(value, 3), text, 0.005)

    page.say(
        "Tables 5 and 6 use the sample `six-components`, here with 200,000 samples. Both sides are sampled, so 0.005 "
        "is allowed. The paper states no mission time; the sample's 241.4 is inferred from its data."
    )
    page.table(
        ["Pair", "r, table 5", "r from ranks, table 6"],
        [
            [
                " over ".join(pair),
                *(cell(pair, *key_and_text) for key_and_text in zip(("r", "r_ranks"), texts.split(), strict=True)),
            ]
            for pair, texts in tables.items()
        ],
    )
    places = zip("DABCEF", (1, 2, 3, 3, 5, 6), strict=True)
    order = [f"{name} {page.beside(f'Rank of {name}', ranks[name], str(place), 0)}" for name, place in places]
    page.say(
        f"The ranks agree with the paper's order, in which B and C are level: {', '.join(order)}.",
        "**One entry differs from the paper**: r of C over B. The Birnbaum measures of B and C differ only through "
        "each other's failure probability, so r is very nearly the probability that B's rate exceeds C's. For the "
        f"lognormals of the paper's table 4 that is {closed_form_r_cb():.3f} in closed form, and the entry is checked "
        "against this. The ranks are the same either way.",
    )


def lognormal(mean: float, variance: float) -> tuple[float, float]:
    """μ and σ."""
    spread = math.log1p(variance / mean**2)
    return math.log(mean) - spread / 2, math.sqrt(spread)


def closed_form_r_cb() -> float:
    (mu_b, sigma_b), (mu_c, sigma_c) = lognormal(1.26e-4, 7.1e-10), lognormal(1.69e-4, 2.5e-8)
    return float(stats.norm.cdf((mu_b - mu_c) / math.hypot(sigma_b, sigma_c)))


def epistemic(page: Page) -> None:
    gates = "Name,Type,Input 1,Input 2,Input 3 / TOP,and,C1,C2,C3"
    dependent = model(
        Events=f"Name,Value / C1,{1 / 3} / C2, / C3,0.25",
        Dependencies=f"Event,Given,Value / C2,C1,{3 / 7} / C2,not C1,{3 / 14}",
        Gates=gates,
    )
    result = riskworth.importance(dependent)
    raw = rows(result, "importance")["raw"]
    page.say(
        "## Dependent events and ERAW",
        "E. Borgonovo and C. L. Smith, *Composite Multilinearity, Epistemic Uncertainty and Risk Achievement Worth*, "
        "section 5: three components in parallel. In case I the second depends on the first.",
    )
    quantities(
        page,
        "Epistemic RAW",
        ("Risk", result.summary["risk"], "0.036", None),
        *((f"RAW of component {n}", raw[f"C{n}"], text, EXACT) for n, text in enumerate(("3", "3.5", "4"), 1)),
    )
    shared = model(
        Events="Name,Type,Value,Time / C1,rate,lam,1 / C2,rate,0.56,1 / C3,rate,lam,1",
        Parameters="Name,Value,Distribution,Std dev / lam,0.405,lognormal,1",
        Gates=gates,
    )
    first = rows(riskworth.uncertainty(shared, samples=100_000), "eraw").loc["C1"]
    mu, sigma = lognormal(0.405, 1.0)
    once, twice = (
        stats.norm.expect(lambda z, k=k: (-math.expm1(-math.exp(mu + sigma * z))) ** k, lb=-10, ub=10) for k in (1, 2)
    )
    page.say(
        "In case IV two components share one rate, here lognormal with mean 0.405 and variance 1. The paper gives a "
        "formula, equation 59, and no number. Its integrals are evaluated by quadrature, and five standard errors "
        "are allowed."
    )
    mark = page.judge("Epistemic RAW, equation 59", first["eraw"], once / twice, 5 * first["eraw_se"])
    page.table(
        ["RAW", "ERAW, 100,000 samples", "Equation 59"],
        [[f"{first['raw']:.5f}", f"{first['eraw']:.5f} ± {first['eraw_se']:.5f}{mark}", f"{once / twice:.5f}"]],
    )


def interactions(page: Page) -> None:
    result = riskworth.change(riskworth.sample("belief-network"), scenario="up", order=4)
    effects = rows(result, "terms")["effect"]
    printed = {
        "1": "-0.064", "2": "-0.022", "3": "0.012", "4": "0.032", "12": "0.0105", "13": "0.002", "14": "-0.008",
        "23": "0.006", "24": "-0.004", "34": "0", "123": "0.001", "124": "0.001", "134": "0", "234": "0", "1234": "0",
    }  # fmt: skip
    named = {" & ".join(f"X{digit}" for digit in key): text for key, text in printed.items()}
    page.say(
        "## Finite changes and interactions",
        "E. Borgonovo and C. L. Smith, *A Study of Interactions in the Risk Assessment of Complex Engineering Systems: "
        "an Application to Space PSA*, table 1. The model is the sample `belief-network` under its scenario `up`. "
        "The printed values are exact, so only 1e-12 is allowed.",
    )
    page.table(
        ["Term", "Effect"],
        [
            *([name, page.beside(f"Term {name}", effects[name], text, 1e-12)] for name, text in named.items()),
            ["ΔR", page.beside("ΔR", result.summary["delta"], "-0.0335", 1e-12)],
        ],
    )


def evidence(page: Page) -> None:
    herd = model(Events="Name,Failures,Demands / CASE,0,1000000", Gates="Name,Type,Inputs / TOP,or,CASE")
    page.say(
        "## Operating data",
        "L. A. Cox Jr., *Risk Analysis of Complex and Uncertain Systems* (2009), chapter 2: the rule of three.",
    )
    limit = rows(riskworth.importance(herd), "evidence").loc["CASE", "upper_95"]
    quantities(page, "Rule of three", ("95% limit after no cases in 1,000,000 tests", limit, "0.000003", 1e-8))


def papers(page: Page) -> None:
    for section in (significance, ranking, epistemic, interactions, evidence):
        section(page)


def top_of(report: ElementTree.Element) -> dict[str, str]:
    return next(report.iter("sum-of-products")).attrib


def fault_trees(page: Page) -> None:
    table = []
    for name, known in json.loads((ARALIA / "reference.json").read_bytes()).items():
        if "events" not in known:
            continue
        print(name, flush=True)
        result = riskworth.importance(riskworth.load(ARALIA / f"{name}.xml"))
        risk, ours, theirs = result.summary["risk"], rows(result, "importance"), "not run"
        if name not in TOO_SLOW_FOR_SCRAM:
            theirs = top_of(scram(ARALIA / f"{name}.xml", "-l", "1"))["probability"]
            theirs += page.judge(f"{name}, against SCRAM", risk, float(theirs), SCRAM_DIGITS * risk)
        pairs = [(risk, known["risk"])]
        for event, given in known["events"].items():
            pairs += zip(ours.loc[event, ["risk_if_failed", "risk_if_working"]], given, strict=True)
        table.append([name, f"{len(ours):,}", f"{risk:.9g}", theirs, page.worst(name, pairs, EXACT)])
    page.say(
        "## Fault trees against SCRAM",
        "These are industrial trees of the Aralia benchmark, from `input/Aralia` of the repository `rakhimov/scram`. "
        "SCRAM runs as `scram --bdd --probability 1 -l 1`, and prints six digits, so 1e-5 is allowed, relatively.",
        "The last column compares the risk, and R⁺ and R⁻ of a few events of each tree, with values recorded from "
        "another decision-diagram library, OxiDD 0.13. It is the largest relative difference; 1e-9 is allowed.",
    )
    page.table(["Tree", "Events", "RiskWorth", "SCRAM", "Against OxiDD"], table)
    page.say(
        "SCRAM takes minutes on `das9701`, so it is not run there. `nus9601` is left out: it has no confirmed value "
        "to compare with."
    )


def measures(page: Page) -> None:
    table = []
    for name in SMALL_TREES:
        tree, report = riskworth.load(ARALIA / f"{name}.xml"), scram(ARALIA / f"{name}.xml", "--importance", "1")
        ours, count = rows(riskworth.importance(tree), "importance"), riskworth.cutsets(tree, limit=0).summary["count"]
        theirs = {event.attrib["name"]: event.attrib for event in report.iterfind("results/importance/basic-event")}
        cells = [
            page.worst(f"{name}, {key}", [(ours.loc[e, key], float(theirs[e][our_key])) for e in theirs], SCRAM_DIGITS)
            for key, our_key in SCRAM_NAMES.items()
        ]
        table.append(
            [name, len(theirs), *cells, page.beside(f"{name}, cut sets", count, top_of(report)["products"], 0)]
        )
    page.say(
        "## Importance and cut sets against SCRAM",
        "Every event that SCRAM reports, on trees small enough for it to list all their cut sets. Each cell is the "
        "largest relative difference; 1e-5 is allowed. SCRAM's names and its counts of cut sets are in brackets.",
    )
    page.table(["Tree", "Events", "Birnbaum (MIF)", "FV (CIF)", "Diagnostic (DIF)", "RAW", "RRW", "Cut sets"], table)


def event_trees(page: Page) -> None:
    table = []
    for name, known in json.loads((MHTGR / "reference.json").read_bytes()).items():
        print(name, flush=True)
        result = riskworth.importance(riskworth.load(MHTGR / f"{name}.xml"), top=known["top"])
        ours = rows(result, "sequences")["given_initiator"]
        pairs = [(ours[sequence], value) for sequence, value in known["given_initiator"].items()]
        table.append([name, len(pairs), page.worst(name, pairs, EXACT)])
    page.say(
        "## Event trees",
        "Four event trees of a gas-cooled reactor study (`openpra-org/generic-mhtgr-model`, CC BY-SA 4.0), as held in "
        "`openpra-org/openpra-monorepo`. Each sequence's probability, with its success branches, is compared with the "
        "value recorded from OxiDD 0.13; 1e-9 is allowed.",
    )
    page.table(["Event tree", "Sequences", "Largest relative difference"], table)


def plants(page: Page) -> None:
    cases, exact, vendors = json.loads((PLANTS / "reference.json").read_bytes()), [], []
    with tempfile.TemporaryDirectory() as folder:
        for case in cases:
            (command, *words), expected = case["steps"][0], case.get("expect", {})
            shutil.unpack_archive(
                PLANTS / Path(case["unpack"][0]).name, home := Path(folder) / Path(case["unpack"][0]).stem
            )
            given = dict(pairwise(words))
            plant = riskworth.load(*(word.replace("{tmp}", str(home)) for word in words if "{tmp}" in word))
            name = case["name"].removesuffix("-mcub")
            if command == "cutsets":
                summary = riskworth.cutsets(plant, top=given.get("--top"), cutoff=float(given["--cutoff"])).summary
                figure = page.beside(
                    name,
                    summary["mcub_by_sequence"],
                    str(printed := expected["mcub_by_sequence"]["value"]),
                    1e-5 * printed,
                )
                vendors.append(
                    [name, given["--cutoff"], figure, f"{summary['risk']:.6g}", f"{printed / summary['risk'] - 1:+.0%}"]
                )
            elif "risk" in expected:
                risk = riskworth.importance(plant, top=given.get("--top")).summary["risk"]
                exact.append(
                    [
                        name,
                        f"{risk:.9g}",
                        page.worst(name, [(risk, expected["risk"]["value"])], expected["risk"]["rel"]),
                    ]
                )
    page.say(
        "## Whole plants",
        "A pressurised-water plant (`openpra-org/generic-pwr-model`, CC0) as JSInp files, and the gas-cooled reactor "
        "as CAFTA and MAR-D export it. The reference values come from a separate converter and other solvers, SCRAM "
        "among them for most. Between 1e-8 and 1e-5 is allowed, by the digits that those give.",
    )
    page.table(["Case", "Risk", "Relative difference"], exact)
    page.say(
        "`mcub_by_sequence` is set beside the figure that SAPHIRE or FTREX published, in brackets; 1e-5 is allowed. "
        "Those programs take a success as certain and count overlapping cut sets more than once, which raises their "
        "figure, and drop the sets below the cut-off, which lowers it.",
    )
    page.table(["Case", "Cut-off", "By cut sets", "Exact", "The vendor's error"], vendors)
    page.say(
        "SAPHIRE's totals for the seismic event trees are not reproduced, because there it multiplies a success branch "
        "by a factor. So neither is its total for the whole plant."
    )


def main() -> None:
    if not shutil.which("scram") or not ARALIA.is_dir():
        raise SystemExit(f"This needs SCRAM (the Debian package scram) and the public models in {ARALIA.parent}.")
    page = Page()
    for section in (papers, over_time, fault_trees, measures, event_trees, plants):
        section(page)
    version = subprocess.run(["scram", "--version"], capture_output=True, text=True, check=True).stdout.split()[1]
    verdict = f"**{len(page.faults)} fail**" if page.faults else "all pass"
    opening = [
        "# Validation",
        f"This page sets RiskWorth {riskworth.__version__} beside five publications, RePyability and SCRAM {version}. "
        "It makes "
        f"{page.count:,} comparisons, and {verdict}. One published entry is not reproduced, and is checked against a "
        "closed form: see [Ranking under uncertainty](#ranking-under-uncertainty).",
        "A published value is in brackets after RiskWorth's. Unless a section says otherwise, the two may differ by "
        "one unit of the last printed digit, because the papers both round and truncate.",
    ]
    closing = [
        "## Making this page",
        "In a checkout, `python -m benchmarks.validation` computes every value again, rewrites this page, and exits "
        "with 1 on any disagreement. It needs `scram` on the path, and `pip install repyability`. It also needs the "
        "public models and their "
        "`reference.json` files, which are not distributed with RiskWorth, in `shared/data` beside the checkout. "
        "The test suite repeats the comparisons with the publications.",
    ]
    PAGE.write_text("\n\n".join([*opening, *page.parts, *closing]) + "\n", encoding="utf-8")
    print(f"{page.count:,} comparisons, {len(page.faults)} disagreements")
    if page.faults:
        raise SystemExit("\n".join(page.faults))


if __name__ == "__main__":
    main()
