"""The worksheet functions. Importing a module of them registers each in FUNCTIONS."""

from firehead.functions import pipes, plumbing, systems, why
from firehead.functions.cells import CellError, CellValue, Grid
from firehead.functions.registry import FUNCTIONS, Argument, Working, WorksheetFunction
from firehead.functions.why import explain_call

__all__ = [
    "FUNCTIONS",
    "Argument",
    "CellError",
    "CellValue",
    "Grid",
    "Working",
    "WorksheetFunction",
    "explain_call",
    "pipes",
    "plumbing",
    "systems",
    "why",
]
