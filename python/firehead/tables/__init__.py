"""The bundled data workbook, loaded once into immutable look-ups."""

from firehead.tables.load import tables
from firehead.tables.records import (
    Choice,
    Edition,
    Figure,
    Fitting,
    HeadCount,
    Misprint,
    Pipe,
    Size,
    System,
    Tables,
)

__all__ = [
    "Choice",
    "Edition",
    "Figure",
    "Fitting",
    "HeadCount",
    "Misprint",
    "Pipe",
    "Size",
    "System",
    "Tables",
    "constant",
    "tables",
]


def constant(name: str) -> float:
    """A number from the data workbook's `constants` sheet."""
    return tables().constants[name].value
