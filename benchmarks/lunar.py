"""Makes the invented lunar mission, at any multiple of its size.

python -m benchmarks.lunar     rewrites sample_models/lunar-mission.riskworth
"""

from __future__ import annotations

from typing import Any

from riskworth._files import parse_list, write_model
from riskworth._model import ModelData, rows
from riskworth._runtime import shipped

PHASES = (
    ("ASC", "Ascent", 0.3), ("LEO", "Earth orbit", 30.0), ("TLI", "Trans-lunar coast", 78.0),
    ("LOI", "Lunar orbit", 26.0), ("LND", "Descent and landing", 2.0), ("SRF", "Surface stay", 168.0),
    ("RDV", "Lunar ascent and docking", 6.0), ("RTN", "Return and entry", 92.0),
)  # fmt: skip

# Code, name, unit, its rate per hour, a second part, that part's chance per demand, trains, and the support it needs.
SYSTEMS = (
    ("EPS", "Electrical power", "fuel cell", 2e-5, "bus contactor", 2e-4, 3, ""),
    ("TCS", "Thermal control", "coolant pump", 1.2e-5, "bypass valve", 3e-4, 2, "EPS"),
    ("AVI", "Avionics", "flight computer", 2.5e-5, "data bus", 1e-4, 3, "EPS TCS"),
    ("GNC", "Guidance", "inertial unit", 3e-5, "star tracker", 6e-4, 3, "EPS"),
    ("MPS", "Main propulsion", "engine", 4e-6, "propellant valve", 1.2e-3, 2, "EPS"),
    ("RCS", "Attitude control", "thruster string", 1.5e-5, "isolation valve", 8e-4, 3, "EPS"),
    ("AIR", "Air revitalisation", "CO2 scrubber", 2e-5, "cabin fan", 4e-4, 2, "EPS TCS"),
    ("PRS", "Cabin pressure", "regulator", 5e-6, "relief valve", 2e-4, 2, ""),
    ("COM", "Communications", "transponder", 1.8e-5, "antenna drive", 1.5e-3, 2, "EPS"),
    ("WTR", "Water", "water pump", 1e-5, "filter", 5e-4, 2, "EPS"),
    ("MEC", "Mechanisms", "actuator", 3e-6, "latch", 2e-3, 2, "EPS"),
    ("PYR", "Pyrotechnics", "firing circuit", 1e-6, "initiator", 3e-4, 2, ""),
    ("DSP", "Crew displays", "display unit", 1.5e-5, "hand controller", 3e-4, 3, "EPS"),
)
FATAL = ("EPS", "AVI", "RCS", "PRS", "PYR")
DEMANDING = ("ASC", "LOI", "LND", "RDV", "RTN")


class _Mission:
    def __init__(self) -> None:
        self.sheets: dict[str, list[Any]] = {
            k: [] for k in ("events", "parameters", "gates", "ccf_groups", "sequences")
        }
        self.parameter("ccf_beta", 0.04, 2, "Chance that a second like unit fails with the first")
        self.parameter("leak", 2e-7, 10, "Leak or rupture, per hour")
        self.parameter("false_trip", 2e-6, 6, "A false alarm shuts a system down in a phase")
        self.parameter("crew_error", 0.03, 3, "The crew does not recover a function")
        self.parameter("software", 6e-5, 10, "A software fault strikes in a phase")
        self.parameter("debris", 4e-7, 8, "A meteoroid or debris breaches the cabin, per hour")
        self.parameter("abort", 0.02, 3, "An abort fails")
        for index, (code, _, unit, rate, part, chance, _, _) in enumerate(SYSTEMS):
            self.parameter(f"{code.lower()}_rate", rate, 3 + index % 4, f"A {unit} fails, per hour")
            self.parameter(f"{code.lower()}_demand", chance, 4 + index % 3, f"A {part} fails on demand")

    def parameter(self, name: str, mean: float, factor: float, text: str) -> None:
        row = rows.Parameter(
            name=name, value=mean, distribution="lognormal", error_factor=float(factor), description=text
        )
        self.sheets["parameters"].append(row)

    def event(self, name: str, value: str, system: str, text: str, **columns: Any) -> str:
        self.sheets["events"].append(rows.Event(name=name, value=value, system=system, description=text, **columns))
        return name

    def gate(self, name: str, kind: str, inputs: list[str], text: str) -> str:
        self.sheets["gates"].append(
            rows.Gate(name=name, type=kind, inputs=tuple(map(rows.Ref, inputs)), description=text)
        )
        return name

    def system(self, phase: str, during: str, hours: float, system: tuple[Any, ...]) -> str:
        code, name, unit, _, part, _, count, supports = system
        stem, units, trains = f"{phase}-{code}", [], []
        for index, train in enumerate("ABC"[:count]):
            text = f"{unit[0].upper()}{unit[1:]} {train}"
            runs = {"component": text, "type": "rate", "time": hours, "safety_related": code in FATAL}
            units.append(
                self.event(f"{stem}-{train}", f"{code.lower()}_rate", name, f"{text} fails in {during}", **runs)
            )
            second = f"{part.capitalize()} {train}"
            inputs = [
                units[-1],
                self.event(
                    f"{stem}-{train}-D", f"{code.lower()}_demand", name, f"{second} fails in {during}", component=second
                ),
            ]
            if phase[:3] in DEMANDING and code in (
                "MPS",
                "RCS",
                "GNC",
                "MEC",
                "PYR",
                "AVI",
                "EPS",
                "TCS",
                "DSP",
                "COM",
                "PRS",
            ):
                inputs.append(
                    self.event(
                        f"{stem}-{train}-S",
                        f"0.5*{code.lower()}_demand",
                        name,
                        f"{text} fails to start in {during}",
                        component=text,
                    )
                )
            inputs += [
                f"{phase}-{support}-TRAIN-{'ABC'[index % (3 if support == 'EPS' else 2)]}"
                for support in supports.split()
            ]
            trains.append(self.gate(f"{stem}-TRAIN-{train}", "or", inputs, f"{name} train {train} is lost in {during}"))
        if count == 3 or code in ("TCS", "MPS", "AIR"):
            factors = ("ccf_beta", 0.3)[: count - 1]
            self.sheets["ccf_groups"].append(
                rows.CcfGroup(name=stem, model="mgl", members=tuple(units), factors=factors)
            )
        lost = self.gate(f"{stem}-ALL", "and", trains, f"Every {name.lower()} train is lost in {during}")
        leak = self.event(
            f"{stem}-X", "0.2*leak", name, f"A common line or harness fails in {during}", type="rate", time=hours
        )
        causes = [lost, leak]
        if code not in ("PYR", "MEC"):
            tripped = self.event(f"{stem}-T", "false_trip", name, f"A false alarm shuts the system down in {during}")
            causes.append(tripped)
        if code in ("AVI", "GNC"):
            fault = self.event(f"{stem}-SW", "software", name, f"Software fault in {during}")
            missed = self.event(f"{stem}-OP", "crew_error", name, f"The crew does not take over in {during}")
            causes.append(self.gate(f"{stem}-CONTROL", "and", [fault, missed], "A software fault is not recovered"))
        return self.gate(f"{stem}-FAILS", "or", causes, f"{name} fails in {during}")

    def phase(self, phase: str, title: str, hours: float, earlier: list[str], last: bool) -> list[str]:
        during = title.lower()
        lost = {system[0]: self.system(phase, during, hours, system) for system in SYSTEMS}
        strike = self.event(
            f"{phase}-DEBRIS", "debris", "Cabin pressure", f"The cabin is breached in {during}", type="rate", time=hours
        )
        fatal = self.gate(f"{phase}-FATAL", "or", [strike, *(lost[c] for c in FATAL)], f"No time to abort in {during}")
        abort = self.gate(
            f"{phase}-ABORT", "or", [g for c, g in lost.items() if c not in FATAL], f"Abort is called in {during}"
        )
        flown = self.event(
            f"{phase}-ABORT-FLIGHT", "2*abort" if last else "abort", "Guidance", f"The abort from {during} fails"
        )
        fails = self.gate(
            f"{phase}-ABORT-FAILS",
            "or",
            [flown, lost["GNC"], "HEAT-SHIELD"],
            f"The crew does not get home from {during}",
        )
        for name, failed, worked, end in (
            ("fatal", [fatal], [], "Loss of crew"),
            ("failed abort", [abort, fails], [fatal], "Loss of crew"),
            ("abort", [abort], [fatal, fails], "Loss of mission"),
        ):
            self.sequence(f"{phase} {name}", failed, earlier + worked, end)
        return [*earlier, fatal, abort]

    def sequence(self, name: str, failed: list[str], worked: list[str], end: str) -> None:
        lists = {key: tuple(parse_list(", ".join(names))) for key, names in (("failed", failed), ("succeeded", worked))}
        self.sheets["sequences"].append(rows.Sequence(name=name, initiator="LAUNCH", end_state=end, **lists))  # type: ignore[arg-type]


def lunar(copies: int = 1) -> ModelData:
    """With more copies the mission has that many times the phases."""
    mission, earlier = _Mission(), list[str]()
    mission.sheets["events"].append(rows.Event(name="LAUNCH", type="frequency", value=1.0, description="One mission"))
    mission.parameter("heat_shield", 3e-4, 5, "The heat shield has a hidden flaw")
    mission.event("HEAT-SHIELD", "heat_shield", "Mechanisms", "The heat shield fails on entry", component="Heat shield")
    for copy in range(copies):
        for code, title, hours in PHASES:
            earlier = mission.phase(code + (str(copy) if copy else ""), title, hours, earlier, code == "RTN")
    mission.sequence("Entry fatal", ["HEAT-SHIELD"], earlier, "Loss of crew")
    mission.sequence("Success", [], [*earlier, "HEAT-SHIELD"], "Mission complete")
    about = (
        "Eight phases and thirteen systems that share power and cooling, at the scale of Borgonovo and Smith's study. "
        "Every part and number is invented: it describes no real vehicle."
    )
    return ModelData(
        rows.Settings(name="Lunar mission (invented)", description=about, top="Loss of crew", acceptable_risk=1.5e-3),
        end_states=tuple(
            rows.EndState(name=name, consequence=crew)
            for name, crew in (("Loss of crew", 4.0), ("Loss of mission", 0.0), ("Mission complete", 0.0))
        ),
        scenarios=(
            rows.ScenarioRow(scenario="Harsher environment", target="*", factor=2.0, description="All rates double"),
            rows.ScenarioRow(scenario="Harsher environment", target="LAUNCH", factor=1.0),
            rows.ScenarioRow(
                scenario="Better fuel cells", target="eps_rate", factor=0.3, description="Another supplier"
            ),
        ),
        **{key: tuple(sheet_rows) for key, sheet_rows in mission.sheets.items()},  # type: ignore[arg-type]
    )


if __name__ == "__main__":
    write_model(lunar(), shipped("sample_models") / "lunar-mission.riskworth")
