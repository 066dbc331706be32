from ._api import (
    Model as Model,
    Result as Result,
    change as change,
    check as check,
    cutsets as cutsets,
    design as design,
    import_tables as import_tables,
    importance as importance,
    load as load,
    sample as sample,
    save as save,
    threshold as threshold,
    timeline as timeline,
    uncertainty as uncertainty,
)
from ._model import ModelError as ModelError, Problem as Problem
from ._version import __version__ as __version__
