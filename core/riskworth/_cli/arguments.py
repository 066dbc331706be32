"""The commands and their options. Those of an analysis follow from its declaration."""

from __future__ import annotations

import argparse
import contextlib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from .._analysis import ANALYSES, COMMON_KEYS, Analysis, Keyword
from .._files import FORMATS, WRITABLE, formats_text
from .._model import SETTINGS
from .._version import __version__

_FORCE = "overwrite a workbook even if it is not as RiskWorth wrote it"


def _setting(key: str) -> Callable[[str], Any]:
    """Reads an argument as this setting's cell, with or without a unit."""

    def read(text: str) -> Any:
        from .._files import CellError, Habits, parse_cell

        with contextlib.suppress(ValueError):
            return float(text)
        try:
            content = parse_cell(replace(SETTINGS.column[key], title="it"), text, Habits())
        except CellError as error:
            raise argparse.ArgumentTypeError(str(error)) from None
        if content is None:
            raise argparse.ArgumentTypeError("it is empty; give a number")
        return content

    return read


def _answer(text: str) -> tuple[str, str]:
    key, _, choice = text.rpartition("=")
    if not key:
        raise argparse.ArgumentTypeError("write it as QUESTION=CHOICE")
    return key.strip(), choice.strip()


def _add_mission_time(command: argparse.ArgumentParser) -> None:
    hint = 'in place of the model\'s: hours, or with a unit, such as "2 years"'
    command.add_argument("--mission-time", type=_setting("mission_time"), metavar="TIME", help=hint)


def _add_import(command: argparse.ArgumentParser) -> None:
    command.add_argument("files", nargs="+", metavar="FILE", help="spreadsheets or CSV files")
    command.add_argument("--out", type=Path, required=True, metavar="MODEL", help=formats_text(WRITABLE))
    hint = "settles what the wizard would ask; a refusal names the question and its choices"
    command.add_argument("--answer", type=_answer, action="append", default=[], metavar="QUESTION=CHOICE", help=hint)
    command.add_argument("--risk", type=_setting("risk"), help="for a table of another program's measures: its risk")
    _add_mission_time(command)


def _add_option(command: argparse.ArgumentParser, keyword: Keyword) -> None:
    option = keyword.option
    how: dict[str, Any] = {"action": "store_true"}
    if keyword.kind is not bool:
        how = {"type": keyword.kind, "default": keyword.default, "metavar": option.metavar}
        how |= {"type": str.lower, "choices": list(option.choices)} if option.choices else {}
        how |= {"type": _setting("acceptable_risk")} if option.is_risk else {}
        how |= {"type": str.strip, "action": "append" if option.repeats else "store"} if option.is_time else {}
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
    _add_mission_time(command)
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
    _add_mission_time(convert)
    _add_import(
        add_command("import", "read a spreadsheet in another layout, as the import wizard guesses", reads_model=False)
    )
    template = add_command("template", "write a blank workbook", reads_model=False)
    template.add_argument("target", type=Path, metavar="OUT", help="the .xlsx file to write")
    return main
