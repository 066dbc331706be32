from .checks.event_laws import require_sound_law as require_sound_law
from .checks.missing_values import with_stand_in_values as with_stand_in_values
from .checks.numbers import NODE_BUDGETS as NODE_BUDGETS
from .checks.units import power_of_value as power_of_value, powers_allowed as powers_allowed
from .checks.validation import require_valid as require_valid, validate as validate
from .editing import (
    chain_edits as chain_edits,
    designs as designs,
    edits as edits,
    neighbours as neighbours,
    set_aside as set_aside,
    tree_edits as tree_edits,
)
from .editing.branches import Branch as Branch, copy_branch as copy_branch, paste_branch as paste_branch
from .editing.components import (
    names_tell_components as names_tell_components,
    with_components_from_names as with_components_from_names,
)
from .editing.differences import (
    Difference as Difference,
    differences as differences,
    holds_only_values as holds_only_values,
    update_values as update_values,
)
from .editing.edits import NODE_SHEETS as NODE_SHEETS, fresh_name as fresh_name, names_beside as names_beside
from .editing.needed_part import (
    largest_top_with_values as largest_top_with_values,
    needed_part as needed_part,
    require_usable as require_usable,
)
from .editing.new_values import with_values as with_values
from .editing.tree_edits import (
    AS_BLOCK as AS_BLOCK,
    Slot as Slot,
    inputs_of as inputs_of,
    kind_of as kind_of,
    links_of as links_of,
)
from .graphs import post_order as post_order
from .many_rows import copies_with as copies_with
from .model import ModelData as ModelData, per_model as per_model
from .over_time.course_table import CourseTable as CourseTable
from .over_time.courses import (
    Ageing as Ageing,
    Chained as Chained,
    Course as Course,
    Failing as Failing,
    Schedule as Schedule,
    Tested as Tested,
)
from .over_time.event_courses import (
    changes_with_time as changes_with_time,
    course_of as course_of,
    date_cells as date_cells,
    frozen_formulas as frozen_formulas,
    has_tests as has_tests,
    timed_rows as timed_rows,
    timed_type as timed_type,
)
from .problems import (
    ModelError as ModelError,
    Origin as Origin,
    Place as Place,
    Problem as Problem,
    errors_in as errors_in,
    listing as listing,
)
from .quantities import expressions as expressions
from .quantities.basic_events import SWITCH as SWITCH, BasicEvent as BasicEvent, basic_events as basic_events
from .quantities.ccf import made_probability as made_probability
from .quantities.cell_trees import (
    LIKE_VALUE as LIKE_VALUE,
    amount_among as amount_among,
    amount_in as amount_in,
    cells_of as cells_of,
    event_cells as event_cells,
    parameter_units as parameter_units,
    parameters_in as parameters_in,
    parameters_under as parameters_under,
    tree_of as tree_of,
    unit_of as unit_of,
)
from .quantities.correlations import copulas as copulas, stream_of as stream_of
from .quantities.data_rows import (
    RATE_TYPES as RATE_TYPES,
    STANDS_IN as STANDS_IN,
    data_of as data_of,
    data_row as data_row,
    has_data as has_data,
    stated_row as stated_row,
    unequal_groups as unequal_groups,
)
from .quantities.distributions import (
    Z95 as Z95,
    Distribution as Distribution,
    QuantityError as QuantityError,
    require as require,
    special as special,
)
from .quantities.enclosures import UNKNOWN as UNKNOWN, Enclosure as Enclosure, Enclosures as Enclosures
from .quantities.event_laws import state_count as state_count
from .quantities.event_parameters import EventParameters as EventParameters
from .quantities.expressions import Call as Call, Tree as Tree
from .quantities.frequencies import (
    acceptable_risk as acceptable_risk,
    in_risk_unit as in_risk_unit,
    risk_unit as risk_unit,
)
from .quantities.functions import DEVIATES as DEVIATES, FUNCTIONS as FUNCTIONS
from .quantities.laws import Number as Number
from .quantities.options import (
    Choice as Choice,
    Design as Design,
    changes_something as changes_something,
    choices_of as choices_of,
    copy_problems as copy_problems,
    in_parallel_copies as in_parallel_copies,
)
from .quantities.scenarios import (
    changes_of as changes_of,
    house_states as house_states,
    with_drawn_houses as with_drawn_houses,
    with_error_factor as with_error_factor,
)
from .quantities.uncertain_sources import (
    UncertainSources as UncertainSources,
    is_uncertain as is_uncertain,
    uncertain_cell_test as uncertain_cell_test,
)
from .quantities.units import (
    EXAMPLES as EXAMPLES,
    PER_YEAR as PER_YEAR,
    RATE as RATE,
    TIME as TIME,
    Amount as Amount,
    Unit as Unit,
    in_base_units as in_base_units,
    read_amount as read_amount,
    read_unit as read_unit,
    split_amount as split_amount,
    unknown_unit as unknown_unit,
    with_plain_powers as with_plain_powers,
)
from .quantities.values import (
    NO_VALUE as NO_VALUE,
    TEST_INTERVAL as TEST_INTERVAL,
    Change as Change,
    Draw as Draw,
    Source as Source,
    Values as Values,
    distinct_definitions as distinct_definitions,
)
from .rows import (
    Block as Block,
    CcfGroup as CcfGroup,
    EndState as EndState,
    Event as Event,
    FlagSet as FlagSet,
    Gate as Gate,
    Link as Link,
    Measure as Measure,
    OptionRow as OptionRow,
    Parameter as Parameter,
    Quantity as Quantity,
    Ref as Ref,
    ScenarioRow as ScenarioRow,
    Sequence as Sequence,
    Settings as Settings,
    State as State,
    Transition as Transition,
    Uncertain as Uncertain,
)
from .schema import (
    ALL_SHEETS as ALL_SHEETS,
    BLOCK_TYPES as BLOCK_TYPES,
    DISTRIBUTION_NEEDS as DISTRIBUTION_NEEDS,
    EVENT_NEEDS as EVENT_NEEDS,
    EVENT_TYPES as EVENT_TYPES,
    FROM_ENDS as FROM_ENDS,
    GATE_TYPES as GATE_TYPES,
    LAW_COLUMNS as LAW_COLUMNS,
    REPORT_FIELDS as REPORT_FIELDS,
    REQUIRED_COLUMN as REQUIRED_COLUMN,
    RISK_BASES as RISK_BASES,
    SETTINGS as SETTINGS,
    SHEETS as SHEETS,
    Column as Column,
    Sheet as Sheet,
)
from .structure import networks as networks
from .structure.decision_table import DecisionTable as DecisionTable
from .structure.initiators import initiators_under as initiators_under
from .structure.names import (
    Matcher as Matcher,
    folded as folded,
    matchers as matchers,
    plain as plain,
    referenced as referenced,
    resolve_names as resolve_names,
)
from .structure.networks import joined as joined, junction as junction
from .structure.outcomes import BRANCH_PROBABILITY as BRANCH_PROBABILITY
from .structure.tops import (
    candidates as candidates,
    choose_top as choose_top,
    is_top as is_top,
    sequences_of as sequences_of,
)
from .structure.unconfirmed import UNCONFIRMED as UNCONFIRMED, unconfirmed_warnings as unconfirmed_warnings
