"""Private: what all methods share, and a folder for each command."""

from .._door import open_door

__getattr__, __dir__, __all__ = open_door(
    __name__,
    {
        "catalogue": "ANALYSES about",
        "columns": "About BOUNDS_NOTE MEASURES",
        "declaration": "AMONG Analysis BASES COMMON_KEYS Chart Keyword TableSpec require_number",
        "answers": "Answer QUESTIONS has_criterion how_sure is_it_acceptable what_if what_matters what_to_do",
        "equipment": "Equipment equipment_of",
        "views": "has_views viewed",
        "ranges": "Range",
        "result": "Outcome Table UNDECIDED",
        "study": "average_warning begin has_only_measures prepare_engine",
        "text": (
            "amount between bounded_cell cell counted given joined number percent range_text shared_ends table_cell "
            "time_text"
        ),
        "averaging.basis": "is_shorter_than_tests",
        "change": "factors",
        "change.box": "FactorBox",
        "change.declaration": "CHANGE",
        "change.effects": "effects",
        "change.options": "DEFAULT_FACTOR",
        "check.preview": "Preview preview problems_of_draft",
        "check.problems": "as_outcome problems_of",
        "cutsets.declaration": "CUTSETS",
        "design.declaration": "DESIGN",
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
        "timeline.findings": "availability_text is_all_repairable",
        "timeline.declaration": "TIMELINE",
        "uncertainty.analysis": "reranked",
        "uncertainty.declaration": "UNCERTAINTY",
        "uncertainty.findings": "UNRELIABLE eraw_finding ranking_finding risk_finding sources_finding",
        "uncertainty.options": "MEASURE_TITLES",
        "uncertainty.widening": "SPREADS exceedance_by_spread",
    },
)
