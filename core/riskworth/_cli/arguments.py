"""The commands and their options. Those of an analysis follow from its declaration."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from .._analysis import ANALYSES, COMMON_KEYS, Analysis, Keyword
from .._files import FORMATS, WRITABLE, formats_text
from .._version import __version__

_FORCE = "overwrite a workbook even if it is not as RiskWorth wrote it"


def _add_option(command: argparse.ArgumentParser, keyword: Keyword) -> None:
    option = keyword.option
    how: dict[str, Any] = {"action": "store_true"}
    if keyword.kind is not bool:
        how = {"type": keyword.kind, "default": keyword.default, "metavar": option.metavar}
        how |= {"type": str.lower, "choices": list(option.choices)} if option.choices else {}
        how |= {"nargs": len(keyword.default)} if isinstance(keyword.default, tuple) else {}
    command.add_argument(keyword.flag, help=keyword.explained.replace("%", "%%"), **how)


def _add_analysis(command: argparse.ArgumentParser, analysis: Analysis[Any]) -> None:
    for keyword in analysis.keywords.values():
        _add_option(command, keyword)
    command.add_argument("--json", action="store_true", help="print the whole result as JSON")
    command.add_argument("--out", type=Path, metavar="FILE", help="write .xlsx (model and results) or .json")
    command.add_argument(
        "--budget", type=int, metavar="NODES", help="the node budget, beyond which results are bounded"
    )
    keys = [*COMMON_KEYS * (analysis.name != "check"), *analysis.summary]
    command.epilog = f"The JSON's summary has {', '.join(keys)}. Its tables are {', '.join(analysis.tables)}."


def parser() -> argparse.ArgumentParser:
    main = argparse.ArgumentParser(
        prog="riskworth",
        description="Exact importance, uncertainty and decision analysis of fault trees and block diagrams.",
        epilog="Try: riskworth importance sample:cooling-system. The window opens with riskworth-gui.",
        allow_abbrev=False,
    )
    main.add_argument("--version", action="version", version=f"RiskWorth {__version__}")
    commands = main.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def add_command(name: str, purpose: str, reads_model: bool = True) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        if reads_model:
            formats = f"{formats_text(FORMATS)}, or sample:NAME; several make one model"
            command.add_argument("models", nargs="+", metavar="MODEL", help=formats)
        command.add_argument("--force", action="store_true", help=_FORCE)
        return command

    for analysis in ANALYSES.values():
        _add_analysis(add_command(analysis.name, analysis.purpose), analysis)
    convert = add_command("convert", "write a model in another format")
    convert.add_argument("target", type=Path, metavar="OUT", help=formats_text(WRITABLE))
    convert.add_argument(
        "--values", type=Path, metavar="FILE", help="first update the model from a sheet of values, by name"
    )
    template = add_command("template", "write a blank workbook", reads_model=False)
    template.add_argument("target", type=Path, metavar="OUT", help="the .xlsx file to write")
    return main
