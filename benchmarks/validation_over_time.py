"""The validation page's sections on results over time: IEC 61508-6's equations, RePyability, and SCRAM's --sil."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any

import riskworth

from .comparisons import Page, scram

YEAR = 8760.0
VOTES = {"1oo1": (1, 1), "1oo2": (1, 2), "2oo3": (2, 3)}


def voted(needed: int, units: list[dict[str, Any]], beta: float = 0.0, hours: float = 10 * YEAR) -> riskworth.Model:
    names = [f"U{index}" for index in range(len(units))]
    tables: dict[str, Any] = {
        "Model": {"Mission time": hours, "Risk basis": "average"},
        "Events": [{"Name": name, **cells} for name, cells in zip(names, units, strict=True)],
        "Blocks": [{"Name": "TOP", "Type": "k-out-of-n", "K": needed, "Members": names}],
        "CCF groups": [{"Name": "G", "Model": "beta", "Members": names, "Factor 1": beta}] * bool(beta and names[1:]),
    }
    return riskworth.Model.from_tables(tables)


def tested(rate: float, interval: float = YEAR, **more: float) -> dict[str, Any]:
    columns = {key.replace("_", " "): cell for key, cell in more.items()}
    return {"Type": "tested", "Value": rate, "Test interval": interval, **columns}


def simplified(vote: str, rate: float, beta: float, repair: float) -> float:
    """With no detected failures, and yearly tests."""
    channel, group = YEAR / 2 + repair, YEAR / 3 + repair
    if vote == "1oo1":
        return rate * channel
    return {"1oo2": 2, "2oo3": 6}[vote] * ((1 - beta) * rate) ** 2 * channel * group + beta * rate * channel


def standard(page: Page) -> None:
    table = []
    for vote, (needed, size) in VOTES.items():
        for rate, beta in ((5e-7, 0.0), (5e-7, 0.1), (2.5e-5, 0.0), (2.5e-5, 0.1))[:: 1 if size > 1 else 2]:
            ours = riskworth.timeline(voted(needed, [tested(rate, repair_time=8)] * size, beta)).summary["mean"]
            theirs = simplified(vote, rate, beta, 8)
            mark = page.judge(f"IEC 61508-6, {vote}", ours, theirs, (1.5 * rate * YEAR + 5 * 8 / YEAR) * ours)
            table.append([vote, f"{rate:g}", beta, f"{ours:.4e}{mark}", f"{theirs:.4e}", f"{theirs / ours - 1:+.1%}"])
    page.say(
        "## PFDavg against IEC 61508-6",
        "The simplified equations of the standard's annex B, for undetected failures at the rate λ, with "
        "t₁ = τ/2 + MRT and t₂ = τ/3 + MRT: 1oo1 is `λ·t₁`, 1oo2 is `2·((1 − β)λ)²·t₁·t₂ + βλ·t₁`, and 2oo3 has 6 for "
        "the 2. Here τ is a year, MRT is 8 h, and RiskWorth's mean is over ten years.",
    )
    page.table(["Vote", "λ, per hour", "β", "RiskWorth", "The equation", "Its error"], table)
    page.say(
        "The equations approximate. They take `1 − exp(−λt)` as λt and add causes that overlap, so they are too high, "
        "by a share that grows with λτ. Their terms in MRT are first-order too, so 1.5·λτ + 5·MRT/τ is allowed. They "
        "also assume that all channels are tested together, and that a test takes no time and finds everything."
    )


def _peer_diagram(needed: int, units: list[dict[str, Any]]) -> Any:
    from repyability import RepairableRBD
    from surpyval import Exponential

    def spec(cells: dict[str, Any]) -> dict[str, Any]:
        repair = Exponential.from_params([1 / cells["Repair time"]]) if "Repair time" in cells else "instant"
        made = {"reliability": Exponential.from_params([cells["Value"]]), "repairability": repair}
        if cells["Type"] == "tested":
            made["inspection"] = {"interval": cells["Test interval"], "offset": cells.get("first test", 0)}
        return made

    specs = {f"U{index}": spec(cells) for index, cells in enumerate(units)}
    return RepairableRBD([edge for name in specs for edge in (("s", name), (name, "t"))], specs, k={"t": needed})


def repyability(page: Page) -> None:
    import repyability as peer
    from surpyval import Exponential

    mended = [{"Type": "repairable", "Value": rate, "Repair time": 50.0} for rate in (1e-3, 2e-3, 5e-4)]
    cases = {
        "2oo3, tested together": (2, [tested(2e-6)] * 3),
        "1oo2, tested in turn": (1, [tested(2e-6), tested(2e-6, first_test=YEAR / 2)]),
        "1oo2, other rates and intervals": (1, [tested(2e-5, YEAR / 4), tested(3e-6, 2 * YEAR)]),
        "2oo3, repaired": (2, mended),
    }
    table = []
    for title, (needed, units) in cases.items():
        result, theirs = riskworth.timeline(voted(needed, units)), _peer_diagram(needed, units)
        causes = result.tables["causes"].set_index("name")["barlow_proschan"]
        shares = theirs.barlow_proschan_importance(window=10 * YEAR)
        for what, ours, value in (
            ("mean", result.summary["mean"], theirs.mission_unavailability(10 * YEAR)),
            ("expected failures", result.summary["expected_failures"], theirs.expected_failures(10 * YEAR)),
            ("first unit's share of them", causes["U0"], shares["U0"]),
        ):
            table.append([title, what, f"{ours:.7g}", page.worst(f"{title}, {what}", [(ours, float(value))], 1e-6)])
    for factor in (0.0, 0.2):
        group = {"Type": "standby", "Value": 1e-4, "Installed": 3, "Standby factor": factor}
        summary = riskworth.timeline(voted(1, [group], hours=YEAR)).summary
        theirs = peer.StandbyModel([Exponential.from_params([1e-4])] * 3, dormancy_factor=factor)
        title = f"One unit and two {'warm' if factor else 'cold'} spares"
        for what, ours, value in (
            ("unreliability", summary["unreliability"], theirs.ff(YEAR)),
            ("MTTF", summary["mttf"], theirs.mean()),
        ):
            table.append([title, what, f"{ours:.7g}", page.worst(f"{title}, {what}", [(ours, float(value))], 1e-6)])
    page.say(
        "## Over time against RePyability",
        f"RePyability {peer.__version__} is an independent library for block diagrams. Means are over ten years from "
        "new, and the spares' unreliability is at one year. 1e-6 is allowed, relatively. "
        "Its tests with a duration and its repaired standby groups follow other rules than RiskWorth's, and are not "
        "compared; the test suite checks those against matrix exponentials.",
    )
    page.table(["Model", "Figure", "RiskWorth", "Relative difference"], table)


def scram_sil(page: Page) -> None:
    cases = {
        "2oo3, tested together": voted(2, [tested(2e-6)] * 3),
        "1oo2, tested in turn, β = 0.1": voted(1, [tested(2e-6), tested(2e-6, first_test=YEAR / 2)], 0.1),
        "1oo2, coverage 90%, repairs of 72 h": voted(1, [tested(2e-6, test_coverage=0.9, repair_time=72)] * 2),
    }
    table = []
    with tempfile.TemporaryDirectory() as folder:
        for title, model in cases.items():
            riskworth.save(model, path := Path(folder) / "model.xml")
            report = scram(path, "--sil", "1", "--time-step", "0.5", "--mission-time", str(10 * YEAR))
            printed = next(report.iter("safety-integrity-levels")).attrib["PFD-avg"]
            ours = riskworth.timeline(model).summary["mean"]
            table.append([title, page.beside(f"--sil, {title}", ours, printed, 3e-4 * ours)])
    page.say(
        "## Over time against SCRAM",
        "Each model is exported to Open-PSA and run with `--sil 1 --time-step 0.5`. SCRAM's steps do not resolve "
        "the drop at each test, so 3e-4 is allowed, relatively.",
    )
    page.table(["Model", "PFDavg over ten years"], table)


def over_time(page: Page) -> None:
    for section in (standard, repyability, scram_sil):
        section(page)
