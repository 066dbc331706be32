"""What `check` takes."""

from dataclasses import dataclass

from ..declaration import Top, UnusedLimit


@dataclass(frozen=True, kw_only=True)
class CheckOptions:
    top: Top = None
    limit: UnusedLimit = None
