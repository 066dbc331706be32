from .answers import (
    QUESTIONS as QUESTIONS,
    Answer as Answer,
    has_criterion as has_criterion,
    how_sure as how_sure,
    is_it_acceptable as is_it_acceptable,
    what_if as what_if,
    what_matters as what_matters,
    what_to_do as what_to_do,
)
from .averaging.basis import is_shorter_than_tests as is_shorter_than_tests
from .catalogue import ANALYSES as ANALYSES, about as about
from .change import factors as factors
from .change.box import FactorBox as FactorBox
from .change.declaration import CHANGE as CHANGE
from .change.effects import effects as effects
from .change.options import DEFAULT_FACTOR as DEFAULT_FACTOR
from .check.preview import Preview as Preview, preview as preview, problems_of_draft as problems_of_draft
from .check.problems import as_outcome as as_outcome, problems_of as problems_of
from .columns import BOUNDS_NOTE as BOUNDS_NOTE, MEASURES as MEASURES, About as About
from .cutsets.declaration import CUTSETS as CUTSETS
from .declaration import (
    AMONG as AMONG,
    BASES as BASES,
    COMMON_KEYS as COMMON_KEYS,
    Analysis as Analysis,
    Chart as Chart,
    Keyword as Keyword,
    TableSpec as TableSpec,
    require_number as require_number,
)
from .design.declaration import DESIGN as DESIGN
from .equipment import Equipment as Equipment, equipment_of as equipment_of
from .importance.declaration import IMPORTANCE as IMPORTANCE
from .measures import categories as categories, findings as findings
from .measures.decision_worth import peak as peak
from .measures.dominance import SureDominance as SureDominance
from .measures.findings import consequences as consequences
from .measures.formulas import Risks as Risks, levels as levels
from .measures.nodes import node_values as node_values, own_probabilities as own_probabilities
from .measures.point import Point as Point
from .ranges import Range as Range
from .result import UNDECIDED as UNDECIDED, Outcome as Outcome, Table as Table
from .study import (
    average_warning as average_warning,
    begin as begin,
    has_only_measures as has_only_measures,
    prepare_engine as prepare_engine,
)
from .text import (
    amount as amount,
    between as between,
    bounded_cell as bounded_cell,
    cell as cell,
    counted as counted,
    given as given,
    joined as joined,
    number as number,
    percent as percent,
    range_text as range_text,
    shared_ends as shared_ends,
    table_cell as table_cell,
    time_text as time_text,
)
from .threshold.declaration import THRESHOLD as THRESHOLD
from .timeline.analysis import HIGH_DEMAND as HIGH_DEMAND, LOW_DEMAND as LOW_DEMAND
from .timeline.declaration import TIMELINE as TIMELINE
from .timeline.findings import availability_text as availability_text, is_all_repairable as is_all_repairable
from .uncertainty.analysis import reranked as reranked
from .uncertainty.declaration import UNCERTAINTY as UNCERTAINTY
from .uncertainty.findings import (
    UNRELIABLE as UNRELIABLE,
    eraw_finding as eraw_finding,
    ranking_finding as ranking_finding,
    risk_finding as risk_finding,
    sources_finding as sources_finding,
)
from .uncertainty.options import MEASURE_TITLES as MEASURE_TITLES
from .uncertainty.widening import SPREADS as SPREADS, exceedance_by_spread as exceedance_by_spread
from .views import has_views as has_views, viewed as viewed
