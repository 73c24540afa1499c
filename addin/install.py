"""Make a private environment, install firehead into it, and install the add-in. install.cmd runs this."""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent

DOWNLOAD_FAILED = """
必要な部品をダウンロードできませんでした。インターネット接続（社内ではプロキシの設定 HTTPS_PROXY）を確認し、
Excel を閉じてからやり直してください。
The packages could not be installed. Check the connection (or HTTPS_PROXY), close Excel, and try again."""


def main() -> int:
    home = Path(os.environ["LOCALAPPDATA"], "firehead", "env")
    python = home / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    print(
        "firehead を準備しています。数分かかります。 / Setting up firehead; this takes a few minutes.",
        flush=True,
    )
    if not _runs(python):  # new, or its Python has been removed
        shutil.rmtree(home, ignore_errors=True)
        venv.create(home, with_pip=True)
    options = ("--quiet", "--disable-pip-version-check", "--prefer-binary")  # this PC has no compiler
    if subprocess.call([python, "-I", "-m", "pip", "install", *options, PROJECT]):
        print(DOWNLOAD_FAILED)
        return 1
    return subprocess.call([python, "-I", "-m", "firehead", "addin", "install"])


def _runs(python: Path) -> bool:
    return (
        python.exists()
        and subprocess.run([python, "-I", "-c", "import pip"], capture_output=True).returncode == 0
    )


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="replace")  # type: ignore[union-attr]
    sys.exit(main())
