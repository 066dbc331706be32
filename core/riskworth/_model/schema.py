"""Each sheet and column, described once for the files, the tables and the inspector."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from . import rows

Kind = Literal["text", "choice", "quantity", "amount", "number", "integer", "flag", "names", "inputs", "factors"]
"""A `quantity` may have a unit or be an expression, an `amount` may have a unit, and a `number` is plain."""


@dataclass(frozen=True)
class Column:
    key: str
    title: str
    kind: Kind
    help: str
    synonyms: tuple[str, ...] = ()
    choices: tuple[str, ...] = ()
    unit: str = ""


@dataclass(frozen=True)
class Sheet:
    key: str
    title: str
    row: type[Any]
    columns: tuple[Column, ...]
    help: str
    synonyms: tuple[str, ...] = ()

    @cached_property
    def column(self) -> dict[str, Column]:
        return {column.key: column for column in self.columns}

    @cached_property
    def blank(self) -> Any:
        return self.row()

    def label(self, row: Any) -> str:
        """What a message calls this row."""
        return str(getattr(row, self.columns[0].key))


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split(", "))


EVENT_TYPES = _words("probability, rate, repairable, tested, weibull, standby, markov, frequency, house")
RISK_BASES = ("point", "average")
GATE_TYPES = _words("and, or, atleast, not, xor, nand, nor")
BLOCK_TYPES = _words("series, parallel, k-out-of-n, bridge, network")
CCF_MODELS = _words("beta, mgl, alpha, alpha-staggered, phi")
DISTRIBUTIONS = _words(
    "lognormal, normal, gamma, beta, uniform, loguniform, triangular, interval, cni, maxent, bernoulli"
)
FROM_ENDS = ("uniform", "loguniform", "triangular", "interval")
"""The distributions whose mean follows from Min and Max, so that they read no Value."""

EVENT_NEEDS = {
    "rate": ("time",),
    "repairable": ("time", "repair_time"),
    "tested": ("test_interval", "first_test", "test_coverage", "repair_time", "test_duration"),
    "weibull": ("time", "shape"),
    "standby": ("time", "installed", "needed", "standby_factor", "switch_failure", "repair_time"),
    "markov": ("time",),
}
"""The types that change with time, and the columns that each reads besides Value."""

LAW_COLUMNS = tuple(dict.fromkeys(key for keys in EVENT_NEEDS.values() for key in keys))
SCHEDULE_COLUMNS = ("test_interval", "first_test", "test_duration")
REQUIRED_COLUMN = {"repairable": "repair_time", "tested": "test_interval", "weibull": "shape", "standby": "installed"}

DISTRIBUTION_NEEDS = {
    "lognormal": ("error_factor", "std_dev"),
    "normal": ("std_dev",),
    "gamma": ("alpha", "std_dev"),
    "beta": ("alpha", "std_dev"),
    "uniform": ("min", "max"),
    "loguniform": ("min", "max"),
    "interval": ("min", "max"),
    "triangular": ("min", "mode", "max"),
    "cni": (),
    "maxent": ("min", "max"),
    "bernoulli": (),
}


def _name(more: str) -> Column:
    return Column("name", "Name", "text", "A unique name, in any script", _words("ID, Identifier, Tag, Code, " + more))


_DESCRIPTION = Column(
    "description", "Description", "text", "Free text", _words("Desc, Label, Comment, Comments, Note, Notes, Remarks")
)
_SOURCE = Column(
    "source", "Source", "text", "Where the number came from", _words("Data source, Reference, Ref, Origin")
)
_PROBABILITY = "Prob, Probability, P, Q, Mean, Mean value, Unavailability, Failure probability, Point estimate"

UNCERTAINTY = (
    Column("distribution", "Distribution", "choice", "The uncertainty of Value, which is its mean",
           _words("Dist, Distribution type, Uncertainty, Uncertainty type"), DISTRIBUTIONS),
    Column("error_factor", "Error factor", "quantity", "Lognormal: 95th percentile over median", ("EF",)),
    Column("std_dev", "Std dev", "quantity", "Standard deviation", _words("SD, Stdev, Standard deviation, Std")),
    Column("alpha", "Alpha", "quantity", "Gamma or beta: the first shape parameter"),
    Column("min", "Min", "quantity", "Lower end", _words("Minimum, Lower, Lower bound")),
    Column("mode", "Mode", "quantity", "Triangular: the most likely value", ("Most likely",)),
    Column("max", "Max", "quantity", "Upper end", _words("Maximum, Upper, Upper bound")),
    Column("correlation_class", "Correlation class", "text", "Quantities of one class share one quantile",
           ("Corr class",)),
    Column("failures", "Failures", "quantity", "Failures seen in operation", ("Number of failures",)),
    Column("exposure", "Exposure", "quantity", "Time in which the failures were seen", ("Exposure time",)),
    Column("demands", "Demands", "quantity", "Demands in which the failures were seen", ("Number of demands",)),
    Column("population", "Population", "text", "Rows of one name share a prior that is fitted to their operating data"),
)  # fmt: skip

REPORT_FIELDS = (
    Column("project", "Project", "text", "For the report: the project that it belongs to", ("Project name",)),
    Column("document_number", "Document number", "text", "For the report: its number", _words("Document no, Doc no")),
    Column("revision", "Revision", "text", "For the report: its revision", ("Rev",)),
    Column("prepared_by", "Prepared by", "text", "For the report: who is to sign as its author", ("Prepared",)),
    Column("checked_by", "Checked by", "text", "For the report: who is to sign as its checker", ("Checked",)),
    Column("approved_by", "Approved by", "text", "For the report: who is to sign as its approver", ("Approved",)),
)
"""The settings that only label the report. No result rests on them, and the fingerprint leaves them out."""

SETTINGS = Sheet("settings", "Model", rows.Settings, (
    Column("name", "Name", "text", "The model's title", _words("Title, Model name")),
    _DESCRIPTION,
    Column("top", "Top", "text", "The gate, block, sequence or end state to analyse", _words("Top event, Top gate")),
    Column("mission_time", "Mission time", "amount", "Used by events that have no Time of their own", unit="h"),
    Column("acceptable_risk", "Acceptable risk", "amount", "p₀: the design is accepted below this risk",
           _words("p0, Risk limit, Risk target")),
    Column("risk_basis", "Risk basis", "choice", "point: each event at one value; average: the risk's mean over time",
           ("Basis",), RISK_BASES),
    Column("risk", "Risk", "amount", "The risk that another program found, for the Measures sheet",
           _words("Total risk, CDF")),
    Column("fv_threshold", "FV threshold", "number", "An event is significant above this Fussell-Vesely"),
    Column("raw_threshold", "RAW threshold", "number", "An event is significant above this RAW"),
    Column("ccf_raw_threshold", "CCF RAW threshold", "number", "The RAW threshold of a component's CCF events"),
    Column("decision_floor", "Decision floor", "number", "Share of the largest DW that decision significance needs"),
    Column("criterion_frequency", "Criterion frequency", "amount", "The F-N criterion line at N = 1"),
    Column("criterion_slope", "Criterion slope", "number", "Slope of the F-N criterion line on log axes"),
    Column("node_budget", "Node budget", "integer", "Diagram nodes allowed before results are bounded"),
    *REPORT_FIELDS,
), "The model's settings, one a row", _words("Settings, Setup, General, Project"))  # fmt: skip

_SHEETS = (
    Sheet("events", "Events", rows.Event, (
        _name("Event, Basic event, Event name, Event ID"),
        Column("type", "Type", "choice", "How Value becomes a probability", _words("Event type, Model, Kind"),
               EVENT_TYPES),
        Column("value", "Value", "quantity", "Probability, rate, Weibull scale, frequency, or true/false",
               _words(_PROBABILITY)),
        _DESCRIPTION,
        Column("time", "Time", "quantity", "Time at risk; the mission time when empty", ("Mission time",), unit="h"),
        Column("repair_time", "Repair time", "quantity", "Mean time to repair",
               _words("MTTR, Mean time to repair, Mean repair time"), unit="h"),
        Column("test_interval", "Test interval", "quantity", "Time between tests",
               _words("Tau, Proof test interval"), unit="h"),
        Column("first_test", "First test", "quantity", "When the first test falls; the Test interval when empty",
               _words("Time to first test, First test at"), unit="h"),
        Column("test_coverage", "Test coverage", "quantity", "The share of the rate that tests find; 1 when empty",
               _words("Proof test coverage, PTC")),
        Column("test_duration", "Test duration", "quantity", "Time out of service for each test",
               ("Proof test duration",), unit="h"),
        Column("installed", "Installed", "integer", "Standby: how many units there are", ("Units installed",)),
        Column("needed", "Needed", "integer", "Standby: how many units must run; 1 when empty", ("Units needed",)),
        Column("standby_factor", "Standby factor", "quantity",
               "A waiting spare's rate over a running unit's; 0, a cold spare, when empty", ("Dormancy factor",)),
        Column("switch_failure", "Switch failure", "quantity", "The probability that a spare fails when it is called",
               _words("Failure to start, Fail to start")),
        Column("shape", "Shape", "quantity", "Weibull shape", ("Weibull shape",)),
        Column("mtbf", "MTBF", "quantity", "Mean time between failures, in place of a rate",
               _words("MTTF, MTTFd, Mean time between failures, Mean time to failure"), unit="h"),
        Column("reliability", "Reliability", "quantity", "1 − the probability, in place of Value"),
        Column("component", "Component", "text", "The component that this event fails", _words("Equipment, SSC")),
        Column("system", "System", "text", "The system that this event belongs to", ("Subsystem",)),
        Column("safety_related", "Safety related", "flag", "Whether the component is classed safety related"),
        *UNCERTAINTY,
        _SOURCE,
    ), "Basic events, initiators and house events", _words("Basic events, Basic event, Event, BE, BEs, Failure data")),
    Sheet("parameters", "Parameters", rows.Parameter, (
        _name("Parameter, Parameter name"),
        Column("value", "Value", "quantity", "A number or an expression; the mean", _words("Mean, Mean value")),
        _DESCRIPTION,
        *UNCERTAINTY,
        _SOURCE,
    ), "Named values that events share; each is drawn once a sample", _words("Parameter, Params")),
    Sheet("gates", "Gates", rows.Gate, (
        _name("Gate, Gate name, Gate ID"),
        Column("type", "Type", "choice", "The gate's logic", _words("Gate type, Logic, Operator"), GATE_TYPES),
        Column("k", "K", "integer", "For atleast: how many inputs must fail", _words("Min, Vote, Threshold")),
        Column("inputs", "Inputs", "inputs", "Events, gates or blocks; 'not NAME' negates",
               _words("Input, Children, Child, Branch, Branches, Arguments")),
        _DESCRIPTION,
    ), "The fault tree", _words("Fault tree, Fault trees, Gate, Logic, Tree, FT")),
    Sheet("blocks", "Blocks", rows.Block, (
        _name("Block, Block name"),
        Column("type", "Type", "choice", "How the members are joined", _words("Block type, Structure"), BLOCK_TYPES),
        Column("k", "K", "integer", "For k-out-of-n: how many members must work", ("Required",)),
        Column("members", "Members", "inputs", "Events, gates or blocks", _words("Member, Inputs, Input, Children")),
        _DESCRIPTION,
    ), "The reliability block diagram", _words("Block, RBD, Block diagram, Reliability block diagram")),
    Sheet("links", "Links", rows.Link, (
        Column("network", "Network", "text", "The network block that holds this link", ("Block",)),
        Column("start", "From", "text", "A junction; the input is 'in'", _words("Source, Start")),
        Column("end", "To", "text", "A junction; the output is 'out'", _words("Target, End")),
        Column("member", "Member", "text", "What must work for the link to work; empty for a wire",
               _words("Event, Component")),
        Column("one_way", "One way", "flag", "Whether the link only leads from From to To", ("Directed",)),
    ), "The wiring of network blocks", _words("Link, Edges, Connections")),
    Sheet("ccf_groups", "CCF groups", rows.CcfGroup, (
        _name("Group, CCF group"),
        Column("model", "Model", "choice", "The common-cause model", _words("Type, CCF model"), CCF_MODELS),
        Column("members", "Members", "names", "Events that can fail from one cause", _words("Member, Events")),
        Column("factors", "Factors", "factors", "β; or ρ₂…ρₙ; or α₁…αₙ; or φ₁…φₙ", ("Factor",)),
        _DESCRIPTION,
    ), "Common-cause failure groups", _words("CCF, CCFs, CCF group, Common cause, Common cause groups")),
    Sheet("dependencies", "Dependencies", rows.Dependency, (
        Column("event", "Event", "text", "The dependent event", ("Name",)),
        Column("given", "Given", "inputs", "The condition, such as 'A, not B'", _words("Condition, Conditions")),
        Column("value", "Value", "quantity", "The event's probability under this condition", _words(_PROBABILITY)),
    ), "Conditional probability tables", _words("Dependency, Dependent events")),
    Sheet("states", "States", rows.State, (
        Column("event", "Event", "text", "An event of Type markov; it starts in its first state", ("Markov event",)),
        Column("state", "Name", "text", "The state's name, unique within its event", _words("State, State name")),
        Column("failed", "Failed", "flag", "Whether the event has occurred in this state", ("Down",)),
        _DESCRIPTION,
    ), "The states of Markov events", ("Markov states",)),
    Sheet("transitions", "Transitions", rows.Transition, (
        Column("event", "Event", "text", "An event of Type markov", ("Markov event",)),
        Column("start", "From", "text", "The state that is left", _words("From state, Source")),
        Column("end", "To", "text", "The state that is entered", _words("To state, Target")),
        Column("rate", "Rate", "quantity", "Per hour, unless it has a unit", ("Transition rate",)),
    ), "How Markov events move between their states", ("Markov transitions",)),
    Sheet("sequences", "Sequences", rows.Sequence, (
        _name("Sequence, Sequence name"),
        Column("initiator", "Initiator", "text", "An event of type frequency", _words("Initiating event, IE")),
        Column("failed", "Failed", "inputs", "What fails in this sequence", _words("Fails, Failures")),
        Column("succeeded", "Succeeded", "inputs", "What works in this sequence", _words("Success, Successes, Works")),
        Column("end_state", "End state", "text", "Sequences with one end state add up", ("Outcome",)),
        Column("flag_set", "Flag set", "text", "What is held true or false in this sequence alone", ("Flags",)),
        _DESCRIPTION,
    ), "Event tree sequences", _words("Sequence, Event tree, Event trees")),
    Sheet("flag_sets", "Flag sets", rows.FlagSet, (
        _name("Flag set"),
        Column("held_true", "Held true", "names", "Events, gates or blocks that have failed", ("Set true",)),
        Column("held_false", "Held false", "names", "Events, gates or blocks that cannot fail", ("Set false",)),
        _DESCRIPTION,
    ), "Events that are true or false for some sequences alone", _words("Flag set, Flags")),
    Sheet("measures", "Measures", rows.Measure, (
        _name("Event, Basic event, Event name"),
        Column("value", "Value", "number", "The event's probability", _words(_PROBABILITY)),
        Column("raw", "RAW", "number", "Risk achievement worth",
               _words("RIR, RIF, Risk achievement worth, Risk increase ratio, Risk increase factor, Ach W")),
        Column("fv", "FV", "number", "Fussell-Vesely", _words("Fussell-Vesely, Fus Ves, Criticality, CIF")),
        Column("rrw", "RRW", "number", "Risk reduction worth",
               _words("RRR, RDF, Risk reduction worth, Risk reduction ratio, Risk decrease factor, Red W")),
        Column("birnbaum", "Birnbaum", "number", "Birnbaum importance", _words("Birnbaum importance, MIF, BirnBm")),
        _DESCRIPTION,
    ), "Another program's importance table, in place of logic", _words("Importance, Importance measures")),
    Sheet("end_states", "End states", rows.EndState, (
        _name("End state"),
        Column("consequence", "Consequence", "quantity", "N: deaths, cost or any other unit", _words("N, Severity")),
        Column("includes", "Includes", "names", "Further sequences and end states that count toward this one"),
        _DESCRIPTION,
    ), "The consequence of each end state", _words("End state, Consequences, Outcomes")),
    Sheet("correlations", "Correlations", rows.Correlation, (
        Column("a", "A", "text", "An uncertain event or parameter", ("First",)),
        Column("b", "B", "text", "Another uncertain event or parameter", ("Second",)),
        Column("rank_correlation", "Rank correlation", "number", "Spearman's, from −1 to 1",
               _words("Correlation, Spearman, Rho")),
    ), "Rank correlations between uncertain quantities", ("Correlation",)),
    Sheet("scenarios", "Scenarios", rows.ScenarioRow, (
        Column("scenario", "Scenario", "text", "Rows of one name make one scenario", ("Name",)),
        Column("target", "Target", "text", "An event, parameter, component, system or *", ("Event",)),
        Column("value", "Value", "quantity", "The target's new Value", ("New value",)),
        Column("factor", "Factor", "quantity", "Multiplies the target's Value", _words("Multiplier, Scale")),
        Column("test_interval", "Test interval", "quantity", "The new Test interval of the target's tested events",
               _words("New test interval, Proof test interval"), unit="h"),
        _DESCRIPTION,
    ), "What-if changes", _words("Scenario, What if")),
    Sheet("options", "Options", rows.OptionRow, (
        Column("choice", "Choice", "text", "A design takes exactly one option of each Choice", ("Decision",)),
        Column("option", "Name", "text", "Rows with one Choice and Name are one option", ("Option", "Alternative")),
        Column("target", "Target", "text", "An event, parameter, component, system or *; empty for no change",
               ("Event",)),
        Column("value", "Value", "quantity", "The target's new Value", ("New value",)),
        Column("factor", "Factor", "quantity", "Multiplies the target's Value", _words("Multiplier, Scale")),
        Column("copies", "Copies", "integer", "How many like units stand in parallel; 0 is absent, and so failed",
               ("Redundancy",)),
        Column("test_interval", "Test interval", "quantity", "The new Test interval of the target's tested events",
               _words("New test interval, Proof test interval"), unit="h"),
        Column("cost", "Cost", "number", "In any one unit; the rows of an option add up", ("Price",)),
        Column("weight", "Weight", "number", "Or volume, power or any other second resource", ("Mass",)),
        _DESCRIPTION,
    ), "What could be built, bought or done", _words("Design options, Design choices")),
)  # fmt: skip

SHEETS = {sheet.key: sheet for sheet in _SHEETS}
ALL_SHEETS = {SETTINGS.key: SETTINGS, **SHEETS}
