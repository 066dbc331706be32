"""What the open model's equipment and risk are called, as of its latest results. Finding that out takes a sound model,
and for a large one some time, so it is never done on the window's thread."""

from __future__ import annotations

from dataclasses import dataclass, field

from riskworth._analysis import Equipment, equipment_of
from riskworth._model import ModelData

_IN_RISK_UNIT = frozenset({
    "risk", "risk_if_failed", "risk_if_working", "risk_increase", "risk_decrease", "dw", "dw_max", "evppi",
    "frequency", "frequency_at_least", "criterion", "effect", "individual", "interaction", "total", "delta",
    "delta_plus", "delta_minus", "p0_from", "p0_to", "group_risk_if_failed", "group_risk_if_working",
})  # fmt: skip


@dataclass(frozen=True)
class Words:
    equipment: Equipment = field(default_factory=lambda: equipment_of(ModelData()))
    is_frequency: bool | None = None  # None for a risk that another program found, or before there is one
    unit: str = ""

    def label(self, name: str) -> str:
        """Of an event, or of several that are joined, as in a cut set."""
        whole = self.equipment.label(name)
        return "  &  ".join(map(self.equipment.label, name.split(" & "))) if whole == name else whole

    def with_unit(self, title: str, key: str = "risk") -> str:
        return f"{title} ({self.unit})" if self.unit and key in _IN_RISK_UNIT else title

    @property
    def risk(self) -> str:
        """For an axis or a heading."""
        return self.with_unit({None: "Risk", True: "Frequency", False: "Probability of failure"}[self.is_frequency])
