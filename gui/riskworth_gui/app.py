"""The `riskworth-gui` command. It loads nothing slow before Ctrl+C is handled."""

from riskworth._runtime import leave_on_interrupt


def main(arguments: list[str] | None = None) -> int:
    if arguments is None:
        leave_on_interrupt()
    from .start import start

    return start(arguments)
