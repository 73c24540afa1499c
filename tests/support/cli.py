"""Running the command line in this process."""

from typer.testing import CliRunner

from firehead.cli.app import build_app
from firehead.cli.common import asked_language


def run(*arguments):
    """Run `firehead ARGUMENTS` under an English locale. A traceback fails the test."""
    words = [str(argument) for argument in arguments]
    return CliRunner().invoke(build_app(asked_language(words) or "en"), words, catch_exceptions=False)
