"""Install, uninstall and doctor on a described Windows PC, whose folders are temporary ones."""

import shlex
import sys
from dataclasses import replace
from importlib.metadata import version

import pytest

from firehead import FileError
from firehead.excel import build
from firehead.excel.doctor import diagnose
from firehead.excel.install import configured_interpreter, install, uninstall
from firehead.excel.windows import Windows


def described(root, user="user"):
    profile = root / user
    python = profile / "Local" / "env" / "Scripts" / "pythonw.exe"
    python.parent.mkdir(parents=True)
    python.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} "$@"\n')
    python.chmod(0o755)
    (python.parents[1] / f"xlwings64-{version('xlwings')}.dll").touch()
    return Windows(
        profile,
        profile / "Roaming",
        profile / "Local",
        python,
        root / "Python",
        "cp932",
        str,
        lambda *_: None,
    )


@pytest.fixture
def pc(tmp_path):
    installed = described(tmp_path)
    install(installed, "ja")
    return installed


def causes(pc):
    return [found.id for found in diagnose(pc)]


def test_install_places_the_addin_and_configuration(pc):
    assert pc.addin.parts[-4:] == ("Microsoft", "Excel", "XLSTART", "firehead.xlam")
    assert pc.configuration.read_bytes() == f'"INTERPRETER_WIN","{pc.interpreter}"\r\n'.encode()
    assert causes(pc) == []


def test_installing_again_upgrades_and_uninstall_leaves_what_is_not_ours(pc):
    other = pc.addin.with_name("PERSONAL.XLSB")
    other.touch()
    pc.configuration.write_bytes(b'"MINE","1"\r\n"INTERPRETER_WIN","old"\r\n')
    install(pc, "en")
    assert (pc.addin.read_bytes(), configured_interpreter(pc)) == (build.build_addin("en"), pc.interpreter)
    uninstall(pc)
    assert (list(pc.addin.parent.iterdir()), pc.configuration.read_bytes()) == ([other], b'"MINE","1"\r\n')


def test_uninstall_twice(pc):
    assert (len(uninstall(pc)), uninstall(pc)) == (2, [])
    assert not pc.configuration.parent.exists()
    assert causes(pc) == ["no-addin", "no-configuration"]


def test_another_programs_file_is_neither_replaced_nor_removed(pc):
    pc.addin.write_bytes(b"theirs")
    with pytest.raises(FileError, match="another program"):
        install(pc, "ja")
    uninstall(pc)
    assert pc.addin.read_bytes() == b"theirs"


def test_non_ascii_install_paths(tmp_path):
    japanese = described(tmp_path, "山田 表")
    install(japanese, "ja")
    assert (configured_interpreter(japanese), causes(japanese)) == (japanese.interpreter, ["non-ascii-path"])
    beyond_the_code_page = described(tmp_path, "김")
    with pytest.raises(FileError, match="LOCALAPPDATA"):
        install(beyond_the_code_page, "ja")
    install(replace(beyond_the_code_page, short_path=lambda _: "/USER~1"), "ja")
    assert str(configured_interpreter(beyond_the_code_page)) == "/USER~1/pythonw.exe"


def test_the_doctor_names_faults_of_python(pc, monkeypatch):
    monkeypatch.setattr(build, "installed_versions", lambda: build.Versions("0.9", "0.1"))
    install(pc, "ja")
    assert causes(pc) == ["version-changed", "no-dll"]
    pc.interpreter.write_text("#!/bin/sh\necho No module named pandas >&2; exit 1\n")
    assert "No module named pandas" in diagnose(pc)[0].cause.en
    pc.interpreter.unlink()
    assert causes(pc) == ["no-python"]


def test_the_doctor_names_faults_of_the_pc(tmp_path):
    settings = {"AllLocationsDisabled": 1, "*": "c:\\FireHead.xlam".encode("utf-16-le")}
    pc = replace(
        described(tmp_path, "OneDrive - Firm"),
        base_python=tmp_path / "WindowsApps" / "py",
        excel_setting=lambda _, name: settings[name],
    )
    (pc.local / "Packages" / "Microsoft.Office.Desktop_8wekyb3d8bbwe").mkdir(parents=True)
    install(pc, "ja")
    assert set(causes(pc)) == {"store-office", "macros-blocked", "disabled-item", "onedrive", "store-python"}
