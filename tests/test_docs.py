"""The manual's links lead somewhere, its examples run, and its reference tables are complete."""

import argparse
import inspect
import json
import re
import shlex

import pytest

import riskworth
from build import ROOT
from riskworth._analysis import COMMON_KEYS, MEASURES
from riskworth._cli.arguments import parser
from riskworth._cli.main import main
from riskworth._runtime import sample_paths
from riskworth_gui.shell.manual import slug

DOCS = ROOT / "docs"
PAGES = sorted(DOCS.glob("*.md"))
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
ANALYSES = ("importance", "timeline", "uncertainty", "change", "threshold", "cutsets", "design")


def text(name):
    return (DOCS / name).read_text(encoding="utf-8")


def prose(path):
    return FENCE.sub("", path.read_text(encoding="utf-8"))


def without_code(path):
    return re.sub(r"`[^`]*`", "", prose(path))


def links(path):
    return re.findall(r"]\(([^)\s]+)\)", without_code(path))


def quoted(markdown):
    return set(re.findall(r"`([^`\n]+)`", FENCE.sub("", markdown)))


@pytest.fixture
def examples(monkeypatch, tmp_path):
    """A folder to run examples in, with the benchmarks importable."""
    monkeypatch.syspath_prepend(ROOT)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", [*PAGES, ROOT / "README.md"], ids=lambda path: path.name)
def test_links_and_pictures_resolve(page):
    for link in links(page):
        if not link.startswith(("http://", "https://")):
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            assert target.exists(), link
            assert page.parent != DOCS or DOCS in target.resolve().parents, f"{link} is not shipped with the manual"
            assert not anchor or anchor in map(slug, re.findall(r"^#+ (.*)", prose(target), re.MULTILINE)), link


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_pages_are_plain_markdown_with_a_title(page):
    assert prose(page).startswith("# ")
    assert not re.findall(r"</?[a-zA-Z][^>\n]*>|\$\$", without_code(page))


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_tables_and_headings_stand_apart_from_the_text(page):
    assert not re.findall(r"^\|.*\n[^|\n].*|^[^|\n].*\n\|.*|^.+\n#+ .*", prose(page), re.MULTILINE)


def test_every_page_is_in_the_contents_and_every_picture_is_used():
    assert {page.name for page in PAGES} - {"index.md"} <= set(links(DOCS / "index.md"))
    used = {link for page in PAGES for link in links(page)}
    assert {f"images/{path.name}" for path in (DOCS / "images").iterdir()} <= used


def test_python_examples_print_what_the_page_says(examples, capsys):
    blocks, names = FENCE.findall(text("python.md")), {}
    assert [kind for kind, _ in blocks] == ["python", "text"] * 4
    for (_, code), (_, printed) in zip(blocks[::2], blocks[1::2], strict=True):
        exec(code, names)
        assert capsys.readouterr().out == printed


def test_the_python_page_gives_every_public_name_and_default():
    page = text("python.md")
    members = [name for kind in (riskworth.Model, riskworth.Result) for name in vars(kind) if name[0] != "_"]
    assert {*riskworth.__all__, *members} <= {word.partition("(")[0] for word in quoted(page)}
    for name in ANALYSES:
        keywords = list(inspect.signature(getattr(riskworth, name)).parameters.values())[3:]
        assert f"| `{name}` | {', '.join(f'`{own.name}={own.default!r}`' for own in keywords)} |" in page


def test_command_examples_run(examples, capsys):
    lines = [
        line for kind, code in FENCE.findall(text("command-line.md")) if kind == "sh" for line in code.splitlines()
    ]
    assert len(lines) >= 8
    for line in lines:
        program, *arguments = shlex.split(line)
        assert (program, main(arguments)) == ("riskworth", 0), line
        assert capsys.readouterr().out


def test_the_json_example_is_part_of_a_real_result():
    shown = json.loads(dict(FENCE.findall(text("command-line.md")))["json"])
    real = json.loads(riskworth.importance(riskworth.sample("two-of-three")).to_json())
    for part, whole in (
        (shown["summary"], real["summary"]),
        (shown["tables"]["importance"][0], real["tables"]["importance"][0]),
    ):
        assert part == pytest.approx({key: whole[key] for key in part})


def test_the_command_page_gives_every_command_option_and_sample():
    words = {word.split()[0] for word in quoted(text("command-line.md")) if word.strip()}
    commands = next(own.choices for own in parser()._actions if isinstance(own, argparse._SubParsersAction))
    options = {flag for command in commands.values() for own in command._actions for flag in own.option_strings}
    assert {*commands, *sample_paths(), *MEASURES, *COMMON_KEYS[2:]} <= words
    assert options - {"-h", "--help"} == {word for word in words if word.startswith("--")}


@pytest.mark.parametrize("analysis", ANALYSES)
def test_the_command_page_gives_every_json_key(analysis):
    section = text("command-line.md").split(f"### {analysis}\n")[1].split("\n#")[0]
    result = getattr(riskworth, analysis)(riskworth.sample("cooling-system" if analysis == "design" else "tank-farm"))
    assert set(result.summary) - set(COMMON_KEYS) <= quoted(section.split("|")[0])
    for name, table in result.tables.items():
        row = next(line for line in section.splitlines() if line.startswith("|") and name in quoted(line.split("|")[1]))
        assert name == "spread" or set(table.columns) - {"name"} <= quoted(row), name


def test_the_validation_page_holds_todays_values_for_the_papers(examples):
    from benchmarks import validation

    page = validation.Page()
    validation.papers(page)
    assert page.count > 70
    assert not page.faults
    exact = validation.Page()
    validation.significance(exact)
    validation.interactions(exact)
    assert all(part in text("validation.md") for part in exact.parts)
    assert "DISAGREES" not in text("validation.md")


def test_validation_notices_a_wrong_value(examples):
    from benchmarks import validation

    page = validation.Page()
    assert page.beside("near", 0.7243, "0.73") == "0.7243 (0.73)"
    assert "DISAGREES" in page.beside("far", 0.71, "0.73")
    assert "DISAGREES" in page.worst("undefined", [(1.0, 1.0), (float("nan"), 1.0)], 1e-5)
    assert [fault.partition(":")[0] for fault in page.faults] == ["far", "undefined"]
