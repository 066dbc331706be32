"""Private: the immutable model, its numbers, its checks and its edits."""

from .._door import open_door

__getattr__, __dir__, __all__ = open_door(
    __name__,
    {
        "graphs": "post_order",
        "many_rows": "copies_with",
        "model": "ModelData per_model",
        "problems": "ModelError Origin Place Problem errors_in listing",
        "rows": (
            "Block CcfGroup EndState Event FlagSet Gate Link Measure OptionRow Parameter Quantity Ref ScenarioRow "
            "Sequence Settings State Transition Uncertain"
        ),
        "schema": (
            "ALL_SHEETS BLOCK_TYPES Column DISTRIBUTION_NEEDS EVENT_NEEDS EVENT_TYPES FROM_ENDS GATE_TYPES "
            "LAW_COLUMNS REPORT_FIELDS REQUIRED_COLUMN RISK_BASES SETTINGS SHEETS Sheet"
        ),
        "checks.event_laws": "require_sound_law",
        "checks.missing_values": "with_stand_in_values",
        "checks.numbers": "NODE_BUDGETS",
        "checks.units": "power_of_value powers_allowed",
        "checks.validation": "require_valid validate",
        "editing": "chain_edits designs edits neighbours set_aside tree_edits",
        "editing.branches": "Branch copy_branch paste_branch",
        "editing.components": "names_tell_components with_components_from_names",
        "editing.differences": "Difference differences holds_only_values update_values",
        "editing.edits": "NODE_SHEETS fresh_name names_beside",
        "editing.needed_part": "largest_top_with_values needed_part require_usable",
        "editing.new_values": "with_values",
        "editing.tree_edits": "AS_BLOCK Slot inputs_of kind_of links_of",
        "over_time.course_table": "CourseTable",
        "over_time.courses": "Ageing Chained Course Failing Schedule Tested",
        "over_time.event_courses": (
            "changes_with_time course_of date_cells frozen_formulas has_tests timed_rows timed_type"
        ),
        "quantities": "expressions",
        "quantities.basic_events": "BasicEvent SWITCH basic_events",
        "quantities.ccf": "made_probability",
        "quantities.cell_trees": (
            "LIKE_VALUE amount_among amount_in cells_of event_cells parameter_units parameters_in parameters_under "
            "tree_of unit_of"
        ),
        "quantities.correlations": "copulas stream_of",
        "quantities.data_rows": "RATE_TYPES STANDS_IN data_of data_row has_data stated_row unequal_groups",
        "quantities.distributions": "Distribution QuantityError Z95 require special",
        "quantities.enclosures": "Enclosure Enclosures UNKNOWN",
        "quantities.event_laws": "state_count",
        "quantities.event_parameters": "EventParameters",
        "quantities.expressions": "Call Tree",
        "quantities.frequencies": "acceptable_risk in_risk_unit risk_unit",
        "quantities.functions": "DEVIATES FUNCTIONS",
        "quantities.laws": "Number",
        "quantities.options": "Choice Design changes_something choices_of copy_problems in_parallel_copies",
        "quantities.scenarios": "changes_of house_states with_drawn_houses with_error_factor",
        "quantities.uncertain_sources": "UncertainSources is_uncertain uncertain_cell_test",
        "quantities.units": (
            "Amount EXAMPLES PER_YEAR RATE TIME Unit in_base_units read_amount read_unit split_amount unknown_unit "
            "with_plain_powers"
        ),
        "quantities.values": "Change Draw NO_VALUE Source TEST_INTERVAL Values distinct_definitions",
        "structure": "networks",
        "structure.decision_table": "DecisionTable",
        "structure.initiators": "initiators_under",
        "structure.names": "Matcher folded matchers plain referenced resolve_names",
        "structure.networks": "joined junction",
        "structure.outcomes": "BRANCH_PROBABILITY",
        "structure.tops": "candidates choose_top is_top sequences_of",
        "structure.unconfirmed": "UNCONFIRMED unconfirmed_warnings",
    },
)
