"""One command from a fresh clone. It needs only Python, and installs the rest into .venv.

python tools/dev.py example    install firehead and calculate the published example
python tools/dev.py test       install all that the tests need, then lint, type-check and test
"""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
SYSTEM_PACKAGES = ("libreoffice-calc", "python3-uno", "fonts-ipaexfont", "poppler-utils", "git")


def run(*command: str | Path) -> None:
    if code := subprocess.call(command, cwd=ROOT):
        sys.exit(code)


def install(requirement: str) -> None:
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    run(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", requirement)


def install_system_packages() -> None:
    if not shutil.which("apt-get"):
        sys.exit(
            "The tests drive LibreOffice as Debian and Ubuntu package it. On Windows or macOS, use WSL or a container."
        )
    states = subprocess.run(
        ["dpkg-query", "-W", "-f", "${db:Status-Status}\n", *SYSTEM_PACKAGES], capture_output=True, text=True
    )
    if states.stdout.split() != ["installed"] * len(SYSTEM_PACKAGES):
        apt = [
            *([] if os.geteuid() == 0 else ["sudo"]),
            "env",
            "DEBIAN_FRONTEND=noninteractive",
            "apt-get",
            "-qq",
        ]
        run(*apt, "update")
        run(*apt, "install", "--yes", "--no-install-recommends", *SYSTEM_PACKAGES)


def main(arguments: list[str]) -> None:
    if arguments == ["example"]:
        install(".")
        run(PYTHON, "-m", "firehead", "calc", "workbook_templates/examples/hydrant.xlsx")
    elif arguments[:1] == ["test"]:
        install_system_packages()
        install(".[test]")
        run(PYTHON, "-m", "ruff", "check")
        run(PYTHON, "-m", "ruff", "format", "--check")
        run(PYTHON, "-m", "mypy")
        run(PYTHON, "-m", "pytest", "-q", "--numprocesses", "auto", "--dist", "loadfile", *arguments[1:])
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    main(sys.argv[1:])
