"""`riskworth-gui --report OUT MODEL`. Exits with 0, with 2 for bad input, and with 130 when interrupted."""

from __future__ import annotations

import argparse
import sys

from PySide6.QtGui import QFontDatabase, QGuiApplication

from riskworth._files import model_paths, read_model
from riskworth._model import ModelError
from riskworth._runtime import Job

from .choices import SECTIONS, Choices, obstacles
from .results import AtHand
from .writing import require_target, write_report


def _choices(args: argparse.Namespace) -> Choices:
    listed = SECTIONS if args.sections is None else args.sections.lower().replace(",", " ").split()
    if unknown := [name for name in listed if name not in SECTIONS]:
        raise ModelError(f"there is no section '{unknown[0]}'; choose from {', '.join(SECTIONS)}")
    sections = frozenset(listed) | ({"scenarios"} if args.scenario else set())
    return Choices(sections, tuple(args.scenario) if args.scenario else None, args.whole)


def _write(args: argparse.Namespace) -> list[str]:
    choices, paths, job = _choices(args), model_paths(args.models), Job()
    require_target(args.report)
    if not QFontDatabase.families():
        raise ModelError("this computer has no font to write with; install one, such as DejaVu Sans")
    model = read_model(paths, job)
    failures = write_report(model, args.report, paths[0].stem, choices, AtHand(), job)
    unmet = obstacles(model).items() if args.sections else ()
    return failures + [f"“{SECTIONS[key]}” is left out: {why}." for key, why in unmet if key in choices.sections]


def run(parser: argparse.ArgumentParser, args: argparse.Namespace) -> int:
    if not args.models:
        parser.error("--report needs a model: riskworth-gui --report OUT.pdf MODEL")
    # Elsewhere Qt needs no display, and finds the system's fonts only on its own platform.
    platform = ["-platform", "offscreen"] * (sys.platform == "linux")
    application = QGuiApplication.instance() or QGuiApplication(["riskworth-gui", *platform])
    application.setApplicationName("RiskWorth")
    try:
        warnings = _write(args)
    except ModelError as error:
        parser.exit(2, "".join(f"error: {problem}\n" for problem in error.problems))
    except MemoryError:
        parser.exit(2, "error: the computer ran out of memory; leave out sections, or lower the node budget\n")
    sys.stderr.writelines(f"warning: {warning}\n" for warning in warnings)
    print(f"Wrote {args.report}")
    return 0
