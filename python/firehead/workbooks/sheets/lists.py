"""The drop-down lists that every page of pipes offers."""

from firehead.tables import tables
from firehead.text import Text


def pipe_names() -> list[Text | str]:
    return [*tables().pipes]


def size_names() -> list[Text | str]:
    return [*dict.fromkeys(size.label for pipe in tables().pipes.values() for size in pipe.sizes)]


def joint_names() -> list[Text | str]:
    return [choice.name for choice in tables().choices["joint"].values()]


def fitting_names() -> list[Text | str]:
    return [fitting.name for fitting in tables().fittings.values()]
