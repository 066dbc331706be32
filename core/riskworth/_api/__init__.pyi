from .analyses import (
    change as change,
    cutsets as cutsets,
    design as design,
    importance as importance,
    threshold as threshold,
    timeline as timeline,
    uncertainty as uncertainty,
)
from .model import (
    Model as Model,
    check as check,
    import_tables as import_tables,
    load as load,
    sample as sample,
    save as save,
)
from .result import Result as Result
