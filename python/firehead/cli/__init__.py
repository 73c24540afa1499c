"""The command line. Commands import what they need when they run, so that --help stays quick."""

import io
import sys

from firehead.cli.app import build_app
from firehead.cli.common import language_of


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a pipe on Japanese Windows is cp932, which lacks ³
    build_app(language_of(sys.argv[1:]))(prog_name="firehead")
