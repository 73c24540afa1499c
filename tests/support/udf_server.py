"""xlwings' own CallUDF on Linux, answering one JSON line with another.

Only pywin32 is stood in for. That changes globals, so this runs as a process of its own.
"""

import ctypes
import datetime
import json
import sys
from unittest.mock import MagicMock, patch

import xlwings

_PYWIN32 = (
    "pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone win32com "
    "win32com.client win32com.server win32com.server.dispatcher win32com.server.policy win32com.server.util"
)


def _stand_in_for_pywin32():
    for name in _PYWIN32.split():
        sys.modules[name] = MagicMock(name=name, __file__=name)
        package, _, child = name.rpartition(".")
        if package:
            setattr(sys.modules[package], child, sys.modules[name])
    types = sys.modules["pywintypes"]
    types.TimeType, types.IID = type("TimeType", (datetime.datetime,), {}), str
    types.com_error = type("com_error", (Exception,), {})
    for name in ("CDispatch", "CoClassBaseClass", "DispatchBaseClass"):
        setattr(sys.modules["win32com.client"], name, type(name, (), {}))
    sys.modules["win32com.server.util"].unwrap.side_effect = ValueError


def com_server():
    _stand_in_for_pywin32()
    with patch.multiple(ctypes, create=True, oledll=MagicMock(), windll=MagicMock(), PyDLL=MagicMock()):
        from xlwings import _xlwindows, com_server, udfs
    xlwings.engines.add(xlwings.Engine(impl=_xlwindows.engine))
    xlwings.engines.active = xlwings.engines["excel"]
    xlwings.func = udfs.xlfunc
    return com_server.XLPython()


if __name__ == "__main__":
    server = com_server()
    for line in sys.stdin:
        module, name, arguments = json.loads(line)
        print(json.dumps(server.CallUDF(module, name, tuple(arguments))), flush=True)
