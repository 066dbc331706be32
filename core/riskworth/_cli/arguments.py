"""The commands and their options."""

from __future__ import annotations

import argparse
from pathlib import Path

from .._analysis.columns import MEASURES
from .._version import __version__

_FORCE = "overwrite a workbook even if it is not as RiskWorth wrote it"
_MEASURE = f"what to rank by: {', '.join(MEASURES)} (default: birnbaum)"


def parser() -> argparse.ArgumentParser:
    main = argparse.ArgumentParser(
        prog="riskworth",
        description="Exact importance, uncertainty and decision analysis of fault trees and block diagrams.",
        epilog="Try: riskworth importance sample:cooling-system. The window opens with riskworth-gui.",
        allow_abbrev=False,
    )
    main.add_argument("--version", action="version", version=f"RiskWorth {__version__}")
    commands = main.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        own = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        formats = ".riskworth, .xlsx, a folder of .csv, Open-PSA .xml, or sample:NAME; several make one model"
        own.add_argument("models", nargs="+", metavar="MODEL", help=formats)
        own.add_argument("--force", action="store_true", help=_FORCE)
        if name != "convert":
            own.add_argument("--top", metavar="NAME", help="the gate, block, sequence or end state to analyse")
            own.add_argument("--json", action="store_true", help="print the whole result as JSON")
            own.add_argument("--out", type=Path, metavar="FILE", help="write .xlsx (model and results) or .json")
            own.add_argument(
                "--budget", type=int, metavar="NODES", help="the node budget, beyond which results are bounded"
            )
            limit = "events in pair tables (30), or cut sets and terms listed (1,000)"
            own.add_argument("--limit", type=int, metavar="N", help=limit)
        return own

    acceptable = "the acceptable risk (default: the model's, else the risk itself)"
    own = command("importance", "which events matter, and which could change the decision")
    own.add_argument("--p0", type=float, metavar="RISK", help=acceptable)
    own.add_argument("--structural", action="store_true", help="set every probability to 1/2")

    own = command("uncertainty", "the risk's distribution, ERAW, and rankings that say how sure they are")
    own.add_argument("--samples", type=int, default=10_000, metavar="N", help="default: 10,000")
    own.add_argument("--seed", type=int, default=1, help="default: 1")
    own.add_argument("--measure", type=str.lower, choices=MEASURES, default="birnbaum", metavar="NAME", help=_MEASURE)
    band = "events are level while r lies in this band (default: 0.3 0.7)"
    own.add_argument("--band", type=float, nargs=2, default=(0.3, 0.7), metavar=("LOW", "HIGH"), help=band)
    own.add_argument("--p0", type=float, metavar="RISK", help=acceptable)
    own.add_argument("--sampler", choices=("lhs", "plain", "sobol"), default="lhs", help="default: Latin hypercube")
    own.add_argument("--independent", action="store_true", help="ignore state-of-knowledge dependence")
    own.add_argument("--error-factor", type=float, metavar="EF", help="make events with no distribution lognormal")

    own = command("change", "what a change does to the risk, and which factors cause it")
    own.add_argument("--scenario", metavar="NAME", help="default: every factor from its 5th to its 95th percentile")
    own.add_argument("--factor", type=float, metavar="X", help="in place of a scenario, multiply every value by this")
    own.add_argument("--by", choices=("event", "component", "system"), default="event", help="what moves as one")
    own.add_argument("--order", type=int, default=2, metavar="K", help="the most factors in a term (default: 2)")

    own = command("threshold", "the error factor at which interactions start to matter")
    own.add_argument(
        "--epsilon", type=float, default=0.1, help="the share of a total effect that counts (default: 0.1)"
    )

    own = command("cutsets", "the minimal cut sets: their count, and the most probable")
    own.add_argument("--max-order", type=int, metavar="K", help="list only sets of up to K events")
    own.add_argument("--cutoff", type=float, metavar="VALUE", help="list only sets of at least this value")
    own.add_argument("--event", metavar="NAME", help="list only sets that hold this event")

    command("check", "list every problem of a model")
    own = command("convert", "write a model in another format")
    own.add_argument("target", type=Path, metavar="OUT", help=".riskworth, .xlsx, .xml, or a folder for .csv files")
    own.add_argument(
        "--values", type=Path, metavar="FILE", help="first update the model from a sheet of values, by name"
    )

    own = commands.add_parser("template", help="write a blank workbook", description="write a blank workbook")
    own.add_argument("target", type=Path, metavar="OUT", help="the .xlsx file to write")
    own.add_argument("--force", action="store_true", help=_FORCE)
    return main
