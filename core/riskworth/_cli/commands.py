"""What each command does."""

from __future__ import annotations

import argparse
import shutil
import sys
from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from .._analysis import check
from .._analysis.result import Outcome
from .._analysis.study import require_number
from .._files.formats import read_model, read_values, write_model
from .._files.results import check_target, write_results
from .._job import Job, keep_freed_memory
from .._model.check_numbers import NODE_BUDGETS
from .._model.differences import update_values
from .._model.model import ModelData
from .._model.problems import ModelError, Origin, errors_in
from .._paths import sample_paths
from .arguments import parser
from .readable import readable
from .streams import show, tell


def _show_progress(text: str, fraction: float | None) -> None:
    width = shutil.get_terminal_size().columns - 1
    line = text if fraction is None else f"{text} {fraction:.0%}"
    tell("\r" + line[:width].ljust(width), end="\r")


def _path(argument: str) -> Path:
    if not argument.startswith("sample:") or Path(argument).exists():
        return Path(argument)
    known, name = sample_paths(), argument.removeprefix("sample:")
    if name not in known:
        raise ModelError(f"there is no sample '{name}'; choose from {', '.join(known)}")
    return known[name]


def _check(paths: list[Path], args: argparse.Namespace, job: Job) -> tuple[ModelData, Outcome]:
    try:
        model = read_model(paths, job)
        problems = check.problems_of(model, args.top)
    except ModelError as error:
        model, problems = ModelData(), error.problems
    outcome = check.report(problems)
    if errors_in(problems):
        if args.json:
            show(outcome.to_json())
        raise ModelError(problems)
    return model, outcome


def _run(args: argparse.Namespace, job: Job) -> str:
    if args.command == "template":
        check_target(args.target, [], args.force)
        write_model(ModelData(), args.target)
        return f"Wrote {args.target}"
    paths = [_path(argument) for argument in args.models]
    if args.command == "convert":
        check_target(args.target, paths, args.force)
        model = read_model(paths, job)
        notes: list[str] = []
        if args.values:
            model, notes = update_values(model, read_values(args.values, job))
            model = replace(model, origin=Origin(notes=model.origin.notes))
        problems = check.problems_of(model)
        if errors_in(problems):
            raise ModelError(errors_in(problems))
        for warning in (*notes, *problems, *write_model(model, args.target)):
            tell(f"warning: {warning}")
        return f"Wrote {args.target}"
    if args.out:
        check_target(args.out, paths, args.force, results=True)
    if args.command == "check":
        model, outcome = _check(paths, args, job)
    else:
        options = {
            key: value
            for key, value in vars(args).items()
            if key not in ("command", "models", "json", "out", "force", "budget")
        }
        model = read_model(paths, job)
        if args.budget is not None:
            require_number("--budget", args.budget, *NODE_BUDGETS)
            model = replace(model, settings=replace(model.settings, node_budget=args.budget))
        analysis = getattr(import_module(f"riskworth._analysis.{args.command}"), args.command)
        outcome = analysis(model, job, **options)
    if args.out:
        job.step(f"Writing {args.out.name}")
        write_results(model, outcome, args.out)
    return outcome.to_json() if args.json else readable(outcome)


def run(arguments: Sequence[str] | None) -> int:
    args = parser().parse_args(arguments)
    keep_freed_memory()
    job = Job(_show_progress if sys.stderr and sys.stderr.isatty() else None)
    try:
        try:
            text = _run(args, job)
        finally:
            job.step("")
            job.cancel()
        show(text)
    except ModelError as error:
        for problem in error.problems:
            tell(f"{problem.severity}: {problem}")
        return 2
    except MemoryError:
        tell("error: the computer ran out of memory; lower --samples or the node budget")
        return 2
    return 0
