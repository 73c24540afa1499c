@echo off
rem Double-click to find out why the add-in does not start.
setlocal
cd /d "%SystemRoot%"
set "PYTHON=%LOCALAPPDATA%\firehead\env\Scripts\python.exe"
if not exist "%PYTHON%" echo firehead is not installed: double-click install.cmd.
if exist "%PYTHON%" "%PYTHON%" -I -m firehead addin doctor
pause
