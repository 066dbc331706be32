"""Private: what all methods share, and a folder for each command."""

from .._door import open_door

__getattr__, __dir__, __all__ = open_door(
    __name__,
    {
        "catalogue": "ANALYSES about",
        "columns": "About BOUNDS_NOTE MEASURES",
        "declaration": "Analysis BASES COMMON_KEYS Chart Keyword TableSpec require_number",
        "ranges": "Range",
        "result": "Outcome Table UNDECIDED",
        "study": "average_warning begin has_only_measures",
        "text": "between cell counted joined number percent range_text table_cell time_text",
        "change": "factors",
        "change.box": "FactorBox",
        "change.declaration": "CHANGE",
        "change.effects": "effects",
        "change.options": "DEFAULT_FACTOR",
        "check.preview": "Preview preview problems_of_draft",
        "check.problems": "as_outcome problems_of",
        "cutsets.declaration": "CUTSETS",
        "importance.declaration": "IMPORTANCE",
        "measures": "categories findings",
        "measures.decision_worth": "peak",
        "measures.dominance": "SureDominance",
        "measures.findings": "consequences",
        "measures.formulas": "Risks levels",
        "measures.nodes": "node_values own_probabilities",
        "measures.point": "Point",
        "threshold.declaration": "THRESHOLD",
        "timeline.analysis": "HIGH_DEMAND LOW_DEMAND",
        "timeline.declaration": "TIMELINE",
        "uncertainty.analysis": "reranked",
        "uncertainty.declaration": "UNCERTAINTY",
        "uncertainty.findings": "UNRELIABLE eraw_finding ranking_finding risk_finding",
        "uncertainty.options": "MEASURE_TITLES",
    },
)
