"""Which rows are ranked and counted together. A member of a common-cause group is made of the group's causes, so a list
of both holds each failure twice; so does one of a dependent event and its cases."""

from __future__ import annotations

import numpy as np

from .formulas import INDEPENDENT


def rows_among(kinds: np.ndarray, among: str) -> np.ndarray:
    if among == "causes":
        return np.flatnonzero(np.isin(kinds, INDEPENDENT))
    return np.flatnonzero(~np.isin(kinds, ("ccf", "conditional") if among == "events" else ()))
