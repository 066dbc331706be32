"""What the report says is held against the model, and against analyses that are run apart from it."""

import math
import re
from dataclasses import replace
from functools import cache

import pytest

from build import ROOT, by_name, close, gate, model, random_model, sequence, two_of_three
from riskworth._analysis import ANALYSES, UNDECIDED, equipment_of, number, viewed
from riskworth._files import fingerprint, read_model
from riskworth._model import EndState, Event, Measure, ModelData, Parameter, Settings
from riskworth._runtime import Cancelled, Job, sample_paths
from riskworth_gui.report.choices import SECTIONS, Choices
from riskworth_gui.report.content import HEIGHT, WIDTH, Bullets, Figure, Grid, Heading, Reply, Section
from riskworth_gui.report.layout import Placed, Text, pages_of
from riskworth_gui.report.lettering import Lettering
from riskworth_gui.report.paper import report_pdf
from riskworth_gui.report.results import AtHand, gather
from riskworth_gui.report.web_page import report_html
from riskworth_gui.report.writing import compose, write_report

pytestmark = pytest.mark.usefixtures("qapp")

FEW = {"uncertainty": {"samples": 100}, "design": {"samples": 50}}
CASES = [*sample_paths(), "everything", "bounded cooling-system", "bounded tank-farm"]
BUDGETS = {"cooling-system": 30, "tank-farm": 10}


def with_settings(data, **settings):
    return replace(data, settings=replace(data.settings, **settings))


@cache
def model_of(case):
    name = case.removeprefix("bounded ")
    data = read_model([sample_paths().get(name, ROOT / "tests" / "saved" / "everything-4.riskworth")], Job())
    return data if name == case else with_settings(data, node_budget=BUDGETS[name])


def report_of(data, **choices):
    return compose(gather(data, Choices(**choices), AtHand(options=FEW), Job()), "Untitled", Job())


@cache
def default_report(case):
    return report_of(model_of(case))


def section(report, key):
    return next((each.blocks for each in report.sections if each.title == SECTIONS[key]), [])


def grids(blocks, title):
    """The rows of the tables that have a column whose title starts so."""
    tables = (each for each in blocks if isinstance(each, Grid) and any(t.startswith(title) for t in each.titles))
    return [dict(zip(table.titles, row, strict=True)) for table in tables for row in table.rows]


def words(blocks):
    texts = []
    for block in blocks:
        if isinstance(block, Grid):
            texts += [" | ".join(row) for row in (block.titles, *block.rows)]
        elif isinstance(block, Reply):
            texts += [block.question, block.headline, block.text]
        else:
            texts += block.items if isinstance(block, Bullets) else [getattr(block, "text", None) or block.title]
    return "\n".join(texts)


def all_words(report):
    return words([*report.summary, *(entry for _, entry in report.numbered())])


def read_number(text):
    text = text.replace(",", "").replace("−", "-").replace("∞", "inf").removeprefix(">")
    return float(text[:-1]) / 100 if text.endswith("%") else float(text)


def assert_shows(text, row, key):
    """The value to three digits; or, where it has bounds, a range that holds them and is hardly wider."""
    low, high = row.get(f"{key}_lower", row[key]), row.get(f"{key}_upper", row[key])
    text = text.partition(" per ")[0]
    if low is UNDECIDED or isinstance(low, str):
        assert text == str(low)
    elif isinstance(low, bool):
        assert text == ("yes" if low else "no")
    elif low is None or math.isnan(low):
        assert text == "–"
    elif " to " in text:
        least, most = map(read_number, text.split(" to "))
        assert least <= low + 1e-8 * abs(low) and most >= high - 1e-8 * abs(high), (key, text)
        assert (least, most) == (close(low, 0.011), close(high, 0.011))
    elif text.endswith("%") and 1e-6 <= abs(low) < 1e-4:
        assert text == f"{100 * low:.2g}%"
    else:
        assert (read_number(text), read_number(text)) == (close(low, 0.005), close(high, 0.005)), (key, row)


@pytest.mark.parametrize("case", CASES)
def test_every_gate_and_block_is_defined_and_is_on_the_sheet_that_the_index_names(case):
    data, blocks = model_of(case), section(default_report(case), "model")
    index = {row["Name"]: row for row in grids(blocks, "Logic")}
    assert index.keys() == {*data.gate, *data.block}
    sheets = [block.paint.args[0] for block in blocks if isinstance(block, Figure)]
    drawn = ["".join(getattr(mark, "text", "") for mark in marks).replace(" ", "") for marks in sheets]
    is_cut_short = "The diagrams stop after" in words(blocks)
    for name, row in index.items():
        inputs = ", ".join("not " * ref.negated + ref.name for ref in data.inputs[name])
        assert row["Logic"].endswith(f"of: {inputs}")
        assert is_cut_short if row["Sheet"] == "–" else name.replace(" ", "") in drawn[int(row["Sheet"]) - 1]


COLUMNS = {
    ("importance", "importance", "Birnbaum"): "p=p, FV=fv, RAW=raw, Birnbaum=birnbaum, DW=dw, Category=significance",
    ("importance", "components", "Component"): "FV=fv, RAW=raw, RAW of CCF=raw_ccf, Category=significance",
    ("importance", "systems", "System"): "Group FV=group_fv, Group RAW=group_raw",
    (
        "importance",
        "sequences",
        "Sequence",
    ): "Initiator=initiator, End state=end_state, Frequency=frequency, Share=share",
    ("importance", "end_states", "Consequence"): "Consequence=consequence, Frequency=frequency, "
    "F(≥ N)=frequency_at_least, Criterion=criterion, Above=above_criterion",
    ("timeline", "causes", "Share of failures"): "Share of failures=barlow_proschan, Failures=caused_failures",
    ("uncertainty", "eraw", "ERAW"): "RAW=raw, ERAW=eraw, ± ERAW=eraw_se",
    ("uncertainty", "sources", "Variance"): "Kind=kind, Variance share=variance_share, Worth (EVPPI)=evppi",
    ("uncertainty", "fn_band", "Consequence"): "Consequence=consequence, Mean F(≥ N)=mean, 5%=p05, Median=p50, 95%=p95",
    ("cutsets", "cutsets", "Cut set"): "Order=order, Value=probability, Share=share, Cumulative=cumulative_share",
    ("design", "front", "Design"): "Cost=cost, Weight=weight, Risk=risk, P(acceptable)=p_meets, Changes=changes",
}
FIGURES = {
    "Mean": "mean", "Peak": "peak", "5%": "p05", "Median": "p50", "95%": "p95", "Exact risk": "risk",
    "Rare event": "rare_event", "Min-cut upper bound": "mcub", "By cut sets": "mcub_by_sequence", "MTBF (h)": "mtbf",
    "Expected failures": "expected_failures", "Failures per hour": "mean_frequency", "MTTF (h)": "mttf",
    "Mean down time (h)": "mean_down_time", "Unreliability": "unreliability", "SIL band, low demand": "sil",
    "Unreliability exact": "unreliability_exact", "SIL band, high demand": "sil_high_demand",
}  # fmt: skip


def rows_by_label(data, table):
    label, rows = equipment_of(data).label, {}
    for name, row in by_name(table).items():
        spoken = " & ".join(map(label, name.split(" & ")))
        rows |= dict.fromkeys((spoken, f"{spoken} ({name})", f"{name} (chosen)"), row)
    return by_name(table) | rows


@pytest.mark.parametrize("case", CASES)
def test_every_figure_in_the_results_is_that_of_its_analysis(case):
    data, report, checked = model_of(case), default_report(case), 0
    options = FEW | {"design": {**FEW["design"], "cheapest": data.settings.acceptable_risk is not None}}
    for key in (key for key in SECTIONS if key in ANALYSES and section(report, key)):
        blocks = section(report, key)
        outcome = viewed(ANALYSES[key].run(data, Job(), **options.get(key, {})), data, "causes", Job())
        shown = grids(blocks, "Figure")
        for row in shown:
            assert_shows(row["Result"], outcome.summary, FIGURES[row["Figure"]])
        for (_, name, title), listed in ((at, listed) for at, listed in COLUMNS.items() if at[0] == key):
            keys, expected = dict(pair.split("=") for pair in listed.split(", ")), outcome.tables[name]
            rows, expected = grids(blocks, title), rows_by_label(data, expected)
            for row in rows:
                (_, label), *cells = row.items()
                for column, text in cells:
                    assert_shows(text, expected[label], keys[column.partition(" per ")[0]])
            shown += rows
        assert len(shown) == sum(len(block.rows) for block in blocks if isinstance(block, Grid)) - len(
            grids(blocks, "Choice")
        )
        checked += len(shown)
    assert checked >= 5


@pytest.mark.parametrize("case", CASES)
def test_the_first_page_the_data_and_the_scenarios_agree_with_the_analyses(case):
    data, report = model_of(case), default_report(case)
    outcome = ANALYSES["importance"].run(data, Job())
    summary, rows = outcome.summary, by_name(outcome.tables["importance"])
    answer = next(block for block in report.summary if getattr(block, "verdict", ""))
    said = re.search(r" is (between )?([\d.e-]*\d)( and ([\d.e-]*\d))?( per \w+)?\.", answer.text)
    assert_shows(
        " to ".join(filter(None, said.group(2, 4))),
        summary | {"risk_lower": summary["lower"], "risk_upper": summary["upper"]},
        "risk",
    )
    assert (said[5] or "").strip() == (summary["unit"] or "")
    assert answer.verdict == (summary["decision"] or "undecided") or "F-N" in answer.text

    causes = [row for row in rows.values() if row["kind"] in ("event", "ccf", "conditional")]
    leading, labelled = grids(report.summary, "Share of the risk"), rows_by_label(data, outcome.tables["importance"])
    shares = [labelled[row["Cause"]].get("fv_lower", labelled[row["Cause"]]["fv"]) for row in leading]
    assert shares == close(sorted((row.get("fv_lower", row["fv"]) for row in causes), reverse=True)[: len(leading)])
    assert len(leading) == min(3, sum(row.get("fv_lower", row["fv"]) > 0 for row in causes))
    for row in leading:
        assert_shows(row["Share of the risk"], labelled[row["Cause"]], "fv")

    events = grids(section(report, "data"), "Data")
    assert len(events) == min(len(data.event), 300)
    for row in (row for row in events if row["Name"] in rows):
        assert_shows([*row.values()][-1], rows[row["Name"]], "p_mean" if summary["averaged_over"] else "p")
        assert row.get("Source", "") == data.event[row["Name"]].source

    changes = grids(section(report, "scenarios"), "Scenario")[1:]
    assert [row["Scenario"] for row in changes] == list(data.scenario)
    for name, risk, *_ in map(dict.values, changes):
        assert_shows(risk, ANALYSES["change"].run(data, Job(), scenario=name).summary, "risk_after")
    assert all(warning in words(report.sections[0].blocks) for warning in outcome.warnings)


def assert_set_well(report):
    """Nothing leaves the page or lies on other text, and the contents give each heading's page."""
    lettering = Lettering()
    pages = pages_of(report, lettering, Job())
    for count, page in enumerate(pages, start=1):
        texts = [mark for mark in page if isinstance(mark, Text) and mark.line.strip()]
        assert {report.footer, f"Page {count} of {len(pages)}"} <= {text.line for text in texts}
        assert min(text.style.size for text in texts) >= 7
        boxes = [(t.top + 1, t.top + t.style.size, t.left, t.left + lettering.width(t.line, t.style)) for t in texts]
        figures = (mark for mark in page if isinstance(mark, Placed))
        boxes += [(top, top + each.height, left, left + each.width) for left, top, each in figures]
        boxes.sort()
        assert sum(bottom > HEIGHT + 0.01 for _, bottom, _, _ in boxes) == 2, "only the footer is below the text"
        for place, (_, bottom, left, right) in enumerate(boxes):
            assert left >= 0 and right <= WIDTH + 0.1
            assert not [
                box for box in boxes[place + 1 : place + 20] if box[0] < bottom and box[2] < right and box[3] > left
            ]
    lines = [
        [
            [t.line for t in page if isinstance(t, Text) and t.top == top and t.line[:1] != " "]
            for top in {m.top for m in page}
        ]
        for page in pages
    ]
    for label, entry in report.numbered():
        if isinstance(entry, Section | Heading) and len(title := words([entry])) < 60:
            (page,) = (line[2] for each in lines for line in each if line[:2] == [label, title] and len(line) == 3)
            assert [label, title] in lines[int(page) - 1]
    return pages


@pytest.mark.parametrize("case", CASES)
def test_pages_are_set_well_and_the_summary_with_its_signatures_takes_one(case):
    pages = assert_set_well(default_report(case))
    first, second = ({mark.line for mark in page if isinstance(mark, Text)} for page in pages[:2])
    assert {"Is it acceptable?", "Approved", fingerprint(model_of(case))} <= first
    assert "Contents" in second


def test_the_cooling_sample_takes_at_most_15_pages_even_in_a_wide_font(monkeypatch):
    for folder in ("report", "printing"):
        monkeypatch.setattr(f"riskworth_gui.{folder}.lettering.FAMILIES", ("DejaVu Sans",))
    report = report_of(model_of("cooling-system"))
    assert [each.title for each in report.sections[1:]] == [t for key, t in SECTIONS.items() if key != "timeline"]
    assert 8 < report_pdf(report, Job()).count(b"/Type /Page\n") <= 15


@pytest.mark.parametrize("case", ["safety-loop", "everything", "bounded tank-farm"])
def test_every_figure_is_painted_in_both_formats(case):
    report = default_report(case)
    figures = sum(isinstance(entry, Figure) for _, entry in report.numbered())
    assert report_html(report, Job()).count(b"<img") == figures > 2
    assert report_pdf(report, Job()).count(b"/Type /Page\n") == len(pages_of(report, Lettering(), Job()))


@pytest.mark.parametrize("seed", range(20, 34))
def test_random_models_have_a_whole_report_with_no_undefined_number(seed):
    data = random_model(seed, tiny=seed % 3 == 0)
    events = tuple(replace(e, distribution="lognormal", error_factor=2.0) if e.name == "E4" else e for e in data.events)
    limits = {"acceptable_risk": [None, 0.1, 1e-5][seed % 3], "node_budget": None if seed % 5 else 10}
    report = report_of(with_settings(replace(data, events=events), **limits))
    assert not re.search(r"\bnan\b|\bNone\b|undefined", all_words(report))
    assert_set_well(report)


def test_users_text_stays_text_and_long_text_is_kept_whole():
    name, long = "<script>A</script>", "word " * 3000 + "x" * 400 + " end"
    events = {name: {"value": 0.1, "description": "<b>& bold\x00", "source": long}, "B": 0.2}
    settings = {"name": "<i>T</i>", "project": "<b>&", "approved_by": "<u>" + "Name " * 30}
    report = report_of(model(events, gate("TOP", "and", f"{name}, B"), settings=settings))
    html = report_html(report, Job()).decode()
    assert not re.search('<script|<[ibu]>|href="(?!#)|src="(?!data:)', html)
    assert all(text in html for text in ("<dd>&lt;b&gt;&amp;</dd>", "The probability of failure (TOP) is 0.02."))
    lines = [mark.line for page in assert_set_well(report) for mark in page if isinstance(mark, Text)]
    assert {"<i>T</i>", "<b>&"} <= set(lines)
    assert sum(line.split().count("word") for line in lines) == 3000
    assert sum(len(run) for line in lines for run in re.findall(r"\bx+\b", line)) == 400


def test_bare_numbers_get_their_units_and_others_stay_as_typed():
    events = {
        "A": {"type": "tested", "value": 1.234567e-6, "test_interval": 720.0, "source": "Sheet 7"},
        "B": {"type": "repairable", "mtbf": "4 years", "repair_time": "mend"},
        "C": {"type": "rate", "value": "lam"},
        "IE": {"type": "frequency", "value": "2/yr"},
        "IF": {"type": "frequency", "value": 0.5},
    }
    paths = [sequence("S1", "IE", "G"), sequence("S2", "IF", "G")]
    parameters = [Parameter(name="lam", value=2e-6), Parameter(name="mend", value=8.0)]
    data = model(
        events,
        gate("G", "or", "A, B, C"),
        sequences=paths,
        parameters=parameters,
        settings={"acceptable_risk": "1e-4/h"},
    )
    report = report_of(data, sections=frozenset({"data", "importance"}))
    assert [row["Data"] for row in grids(section(report, "data"), "Data")] == [
        "Tested, rate 1.234567e-6 per hour; test interval 720 h",
        "Repairable; MTBF 4 years; repair time = mend",
        "Rate = lam",
        "Frequency 2/yr",
        "Frequency 0.5 per year",
    ]
    assert [row["Value"] for row in grids(section(report, "data"), "Value")] == ["2e-6 per hour", "8 h"]
    assert "below the acceptable risk of 0.876 per year?" in words(report.summary)
    assert len(grids(section(report, "importance"), "Frequency per year")) == 3
    assert "No source is given for 5 of the 6 events and parameters" in all_words(report)


def test_the_mission_time_is_stated_wherever_a_number_rests_on_it():
    def text(value):
        data = model({"A": value}, gate("TOP", "or", "A"), settings={"mission_time": 48.0})
        return all_words(report_of(data, sections=frozenset()))

    said = [
        "The mission time is 48 h." in text(each)
        for each in ("1e-4*mission_time", {"type": "rate", "value": 1e-4}, 0.1)
    ]
    assert said == [True, True, False]


def test_a_bounded_f_n_verdict_is_not_passed_off_as_a_yes():
    data = with_settings(model_of("bounded cooling-system"), top="END", acceptable_risk=10.0, criterion_frequency=0.01)
    data = replace(
        data,
        events=(*data.events, Event(name="IE", type="frequency", value=1.0)),
        sequences=(sequence("S", "IE", "LOSS-OF-COOLING", end="END"),),
        end_states=(EndState(name="END", consequence=1.0),),
    )
    text = words(report_of(data, sections=frozenset()).summary)
    assert all(part in text for part in ("acceptable?\nUndecided", "That is below", "until the bounds settle the F-N"))


def test_what_is_left_out_is_named_and_nothing_is_claimed_of_it():
    report = report_of(model_of("cooling-system"), sections=frozenset({"data", "scenarios"}), scenarios=("ageing",))
    text = all_words(report)
    assert [each.title for each in report.sections] == ["Assumptions and warnings", "The data", "Scenarios"]
    assert "“Uncertainty” and “Design choices”, and the scenarios “Yearly tests” and “Better valves”." in text
    assert "Not analysed" in text
    assert "No scenario would reverse the decision (of those in this report)" in text
    assert not re.search("No event has a distribution|samples|workbook", text)


def test_a_large_model_says_what_it_does_not_define_unless_it_is_printed_whole(monkeypatch):
    monkeypatch.setattr("riskworth_gui.report.sections.logic.MOST_SHEETS", 1)
    monkeypatch.setattr("riskworth_gui.report.sections.logic.MOST_UNDRAWN", 4)
    monkeypatch.setattr("riskworth_gui.report.sections.model_tables.MOST_ROWS", 4)
    data, sections = model_of("cooling-system"), frozenset({"model", "data"})
    short, whole = (report_of(data, sections=sections, whole=each) for each in (False, True))
    defined = len(grids(section(short, "model"), "Logic"))
    claims = (f"defines {defined} of the model's 27 gates", "stop after 1 sheet", "the 4 most important of 39")
    assert [(claim in all_words(short), claim in all_words(whole)) for claim in claims] == [(True, False)] * 3
    assert len(grids(section(whole, "model"), "Logic")) == 27 > defined


def test_of_too_many_sequences_those_that_make_the_risk_are_listed(monkeypatch):
    monkeypatch.setattr("riskworth_gui.report.sections.model_tables.MOST_ROWS", 2)
    blocks = section(report_of(model_of("tank-farm"), sections=frozenset({"model"})), "model")
    assert [row["Name"] for row in grids(blocks, "Initiator")] == ["H6", "O6"]
    assert "These are the 2 most important of 12." in words(blocks)


def test_a_bounded_report_never_calls_its_risk_exact():
    text = all_words(default_report("bounded cooling-system"))
    assert "so results are bounded" in text
    assert "What matters?\nUndecided" in text
    assert not re.search(r"to 1\.01|risk is exact|Exact risk|Min-cut upper bound", text)


def test_an_f_n_criterion_is_part_of_the_question_and_no_other_sentence_overrules_it():
    text = words(default_report("tank-farm").summary)
    assert all(part in text for part in ("meet its criterion?", "No, by the F-N criterion", "to be below 1e-6"))
    assert not re.search("be acceptable|reverse the decision", text)
    met = model(
        {"IE": {"type": "frequency", "value": 0.1}, "A": 0.01},
        sequences=[sequence("S", "IE", "A")],
        end_states=[EndState(name="TOP", consequence=2.0)],
        settings={"acceptable_risk": 0.01, "criterion_frequency": 0.01},
    )
    assert "Yes\nThe frequency of TOP is 1e-3." in words(report_of(met).summary)
    assert "stays within its criterion" in words(report_of(met).summary)


def test_imported_measures_are_not_passed_off_as_solved():
    rows = (Measure(name="A", value=0.01, fv=0.45, description="Pump"), Measure(name="B", value=0.02, raw=20.0))
    report = report_of(ModelData(Settings(risk=1e-3, acceptable_risk=2e-3), measures=rows))
    text = all_words(report)
    assert "another program's, and were not checked" in text
    assert not re.search("is exact|independently|Single points", text)
    shares = [row["Share of the risk"] for row in grids(report.summary, "Cause")]
    assert shares == ["45%", f"{number(100 * 0.02 * 19 / 0.98)}%"]
    assert_set_well(report)


def test_logic_alone_has_no_verdict_and_no_probability():
    report = report_of(model({"A": None, "B": 0.1}, gate("TOP", "and", "A, B"), settings={"acceptable_risk": 0.5}))
    assert "Not known yet" in words(report.summary)
    assert grids(section(report, "data"), "Data") == [
        {"Name": "A", "Data": "No value"},
        {"Name": "B", "Data": "Probability 0.1"},
    ]
    assert grids(section(report, "cutsets"), "Cut set") == [{"Cut set": "A & B", "Order": "2"}]
    assert not re.search(r"0\.25|Accept", all_words(report))


def test_results_at_hand_serve_only_if_they_answer_the_same_question():
    data = model_of("six-components")
    sampled, choices = (
        ANALYSES["uncertainty"].run(data, Job(), samples=100),
        Choices(frozenset({"uncertainty", "cutsets"})),
    )
    cuts = ANALYSES["cutsets"].run(data, Job())
    results = gather(data, choices, AtHand({"uncertainty": sampled, "cutsets": cuts}, FEW), Job())
    assert (results.others["uncertainty"] is sampled, results.others["cutsets"] is cuts) == (True, True)
    for key, odd in (
        ("uncertainty", {"independent": True}),
        ("uncertainty", {"error_factor": 3.0}),
        ("uncertainty", {"p0": 0.5}),
        ("cutsets", {"max_order": 1}),
        ("cutsets", {"limit": 1}),
    ):
        options = FEW.get(key, {}) | odd
        outcome = ANALYSES[key].run(data, Job(), **options)
        again = gather(data, choices, AtHand({key: outcome}, FEW | {key: options}), Job()).others[key]
        assert again.options == results.others[key].options != outcome.options


@pytest.mark.parametrize("stage", ["The risk", "Design choices", "The diagrams", "Printing"])
def test_cancel_at_any_stage_leaves_the_old_file(tmp_path, stage):
    def cancel(text, _):
        if text.startswith(stage):
            assert not job.hurry()
            job.cancel()

    path, job = tmp_path / "r.pdf", Job(cancel)
    path.write_text("old")
    data = model_of("cooling-system") if stage == "Design choices" else two_of_three()
    with pytest.raises(Cancelled):
        write_report(data, path, "", Choices(frozenset({"model", "design"})), AtHand(), job)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_an_analysis_that_fails_is_left_out_with_its_reason(tmp_path):
    data = model({"A": {"type": "rate", "value": 1e-3}}, gate("TOP", "or", "A"), settings={"mission_time": 0.0})
    (failure,) = write_report(data, tmp_path / "r.html", "", Choices(), AtHand(), Job())
    assert failure.startswith("“Over time” could not be analysed")
    assert failure in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_a_report_on_repaired_parts_gives_their_availability_and_no_sil():
    parts = {name: {"type": "repairable", "mtbf": 990.0, "repair_time": 10.0} for name in "AB"}
    report = report_of(model(parts, gate("TOP", "or", "A, B")))
    assert "The availability is 98.0%." in words(report.summary)
    over_time = words(section(report, "timeline"))
    assert "MTBF" in over_time
    assert "SIL" not in over_time


def test_a_table_of_components_says_that_it_lacks_the_leading_cause():
    events = {"A": 0.1, "B": {"value": 0.01, "component": "Pump"}, "C": {"value": 0.02, "component": "Valve"}}
    for first, is_said in ((0.1, True), (1e-3, False)):
        report = report_of(model(events | {"A": first}, gate("TOP", "or", "A, B, C")))
        assert ("The leading cause, A, is in no component" in words(section(report, "importance"))) == is_said
