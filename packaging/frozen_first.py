"""Runs before PyInstaller's own start-up hooks, in which Ctrl+C would print a traceback."""

from riskworth._runtime import leave_on_interrupt

leave_on_interrupt()
