"""Running the built add-in's VBA in pyOpenVBA's interpreter, with xlwings' CallUDF behind it."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._objects import VBAObject, method

from firehead.excel.build import build_addin
from firehead.excel.wire import decode

SERVER = [sys.executable, str(Path(__file__).with_name("udf_server.py"))]


@cache
def built_modules(lang="en"):
    """The standard modules as they stand in a built .xlam."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "firehead.xlam")
        path.write_bytes(build_addin(lang))
        with ExcelFile(path) as addin:
            sources = {name: addin.get_module(name).replace("\r\n", "\n") for name in addin.module_names()}
    return {name: source for name, source in sources.items() if name not in ("ThisWorkbook", "Sheet1")}


def with_stand_ins(modules, stand_ins):
    """The modules without xlwings' and without the procedures of FhHost that `stand_ins` defines."""
    host = modules["FhHost"]
    for name in re.findall(r"^Public (?:Function|Sub) (Fh\w+)", stand_ins, re.MULTILINE):
        host, found = re.subn(
            rf"^Public (Function|Sub) {name}\(.*?^End \1$", "", host, flags=re.MULTILINE | re.DOTALL
        )
        assert found == 1, f"{name} is not one of FhHost's"
    return {**modules, "FhHost": host, "xlwings": 'Attribute VB_Name = "xlwings"\n' + stand_ins}


class Python(VBAObject):
    """What XLPy returns. It counts crossings, and can be made to fail."""

    vba_type_name = "XLPython"

    def __init__(self, home):
        environment = {**os.environ, "HOME": str(home)}
        self.process = subprocess.Popen(
            SERVER, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=environment
        )
        self.reset()

    def reset(self):
        self.crossings = self.starts = 0
        self.told, self.failures = [], {}  # failures: crossing -> VBA error number
        self.can_start = True

    def close(self):
        self.process.communicate(timeout=30)

    @method
    def Start(self):  # noqa: N802
        self.starts += 1
        if not self.can_start:
            raise VBARuntimeError(1000, "Could not create Python process.")

    @method
    def Tell(self, text):  # noqa: N802
        self.told.append(text)

    @method
    def Copy(self, source, target):  # noqa: N802
        shutil.copy(source, target)

    @method
    def CallUDF(self, module, name, arguments):  # noqa: N802
        self.crossings += 1
        if self.crossings in self.failures:
            raise VBARuntimeError(self.failures[self.crossings], "The RPC server is unavailable.")
        self.process.stdin.write(json.dumps([module, name, list(arguments.items)]) + "\n")
        self.process.stdin.flush()
        return json.loads(self.process.stdout.readline())


_STAND_INS = """
Public Function XLPy()
    TestPython.Start
    Set XLPy = TestPython
End Function
Public Sub KillPy()
End Sub
Public Sub FhTell(ByVal text As String, ByVal isWarning As Boolean)
    TestPython.Tell text
End Sub
"""


def _add_key_settings(application):
    """Give the interpreter's Application the settings that it lacks."""
    settings, get, put = (
        {"enablecancelkey": 1, "calculationinterruptkey": 2, "pathseparator": "/"},
        application.vba_get,
        application.vba_set,
    )

    def vba_get(name, *rest, **named):
        return settings[name.lower()] if name.lower() in settings else get(name, *rest, **named)

    def vba_set(name, value, *rest, **named):
        return (
            settings.update({name.lower(): value})
            if name.lower() in settings
            else put(name, value, *rest, **named)
        )

    application.vba_get, application.vba_set = vba_get, vba_set


class Excel:
    """An interpreter with one empty workbook and the add-in's modules."""

    def __init__(self, python, stand_ins=""):
        python.reset()
        self.app, self._snippets = ExcelApplication(), 0
        self.app.add_workbook()
        _add_key_settings(self.app.application)
        host = self.app.interpreter.host
        find = host.global_object
        host.global_object = lambda name: python if name == "testpython" else find(name)
        for name, source in with_stand_ins(built_modules(), _STAND_INS + stand_ins).items():
            self.app.add_module(source, name=name)

    def run(self, statements, result='""'):
        """Run VBA statements, and give the value of `result` as Python sees a cell."""
        self._snippets += 1
        name = f"Snippet{self._snippets}"
        self.app.add_module(
            f"Function {name}()\n{statements}\n{name} = FhEncode({result})\nEnd Function", name=f"M{name}"
        )
        return decode(self.app.run(name))

    def value(self, expression):
        return self.run("", expression)
