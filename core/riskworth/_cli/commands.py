"""What each command does."""

from __future__ import annotations

import argparse
import shutil
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from .._analysis import ANALYSES, Outcome, as_outcome, problems_of, require_number
from .._files import check_target, model_paths, named_files, read_model, read_values, write_model, write_results
from .._model import NODE_BUDGETS, ModelData, ModelError, Origin, errors_in
from .._runtime import Job, keep_freed_memory
from .arguments import parser
from .readable import readable, table_lines
from .streams import show, tell


def _show_progress(text: str, fraction: float | None) -> None:
    width = shutil.get_terminal_size().columns - 1
    line = text if fraction is None else f"{text} {fraction:.0%}"
    tell("\r" + line[:width].ljust(width), end="\r")


def _read(paths: list[Path], args: argparse.Namespace, job: Job) -> ModelData:
    model = read_model(paths, job)
    if args.mission_time is None:
        return model
    notes = tuple(note for note in model.origin.notes if "--mission-time" not in note.message)
    settings = replace(model.settings, mission_time=args.mission_time)
    return replace(model, settings=settings, origin=replace(model.origin, notes=notes))


def _import(args: argparse.Namespace, job: Job) -> str:
    from .._analysis import preview
    from .._files import import_unattended

    paths = [path for argument in args.files for path in named_files(argument)]
    check_target(args.out, paths, args.force)
    reading, lines = import_unattended(
        paths, dict(args.answer), {"mission_time": args.mission_time, "risk": args.risk}, job
    )
    shown = preview(reading.model, job)
    if errors := [
        problem for problem in errors_in(shown.problems) if problem._cell or reading.model.gates or reading.model.blocks
    ]:
        tell("\n".join(lines))
        raise ModelError(errors)
    lines += [f"Left out: {', '.join(reading.left_out)}"] * bool(reading.left_out)
    lines += table_lines("", "Events", shown.events, "riskworth importance gives all") if len(shown.events) else []
    for warning in (*reading.doubts, *shown.problems, *write_model(reading.model, args.out)):
        tell(f"warning: {warning}")
    return "\n".join([*lines, "", *[shown.finding] * bool(shown.finding), f"Wrote {args.out}"])


def _template(args: argparse.Namespace, job: Job) -> str:
    check_target(args.target, [], args.force)
    write_model(ModelData(), args.target)
    return f"Wrote {args.target}"


def _convert(args: argparse.Namespace, job: Job) -> str:
    paths = model_paths(args.models)
    check_target(args.target, paths, args.force)
    model = _read(paths, args, job)
    notes: list[str] = []
    if args.values:
        from .._model import update_values

        model, notes = update_values(model, read_values(args.values, job))
        model = replace(model, origin=Origin(notes=model.origin.notes))
    from .._analysis import problems_of_draft

    problems = problems_of_draft(model)
    if errors_in(problems):
        raise ModelError(errors_in(problems))
    for warning in (*notes, *problems, *write_model(model, args.target)):
        tell(f"warning: {warning}")
    return f"Wrote {args.target}"


def _check(paths: list[Path], args: argparse.Namespace, job: Job) -> tuple[ModelData, Outcome]:
    """Unlike an analysis, it has a result for a model that cannot be read."""
    try:
        model = _read(paths, args, job)
        problems = problems_of(model, args.top)
    except ModelError as error:
        model, problems = ModelData(), error.problems
    if errors_in(problems):
        if args.json:
            show(as_outcome(problems).to_json())
        raise ModelError(problems)
    return model, as_outcome(problems)


def _solve(paths: list[Path], args: argparse.Namespace, job: Job) -> tuple[ModelData, Outcome]:
    model, analysis = _read(paths, args, job), ANALYSES[args.command]
    if args.budget is not None:
        require_number("--budget", args.budget, *NODE_BUDGETS)
        model = replace(model, settings=replace(model.settings, node_budget=args.budget))
    return model, analysis.run(model, job, **{name: getattr(args, name) for name in analysis.keywords})


def _analyse(args: argparse.Namespace, job: Job) -> str:
    paths = model_paths(args.models)
    if args.out:
        check_target(args.out, paths, args.force, results=True)
    model, outcome = (_check if args.command == "check" else _solve)(paths, args, job)
    text = outcome.to_json() if args.json else readable(outcome)
    if args.out:
        job.step(f"Writing {args.out.name}")
        try:
            write_results(model, outcome, args.out)
        except ModelError:  # as when Excel has opened the file meanwhile; the result may have taken long
            job.step("")
            show(text)
            raise
    return text


_OTHER_COMMANDS = {"template": _template, "convert": _convert, "import": _import}


def run(arguments: Sequence[str] | None) -> int:
    args = parser().parse_args(arguments)
    keep_freed_memory()
    job = Job(_show_progress if sys.stderr and sys.stderr.isatty() else None)
    try:
        try:
            text = _OTHER_COMMANDS.get(args.command, _analyse)(args, job)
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
