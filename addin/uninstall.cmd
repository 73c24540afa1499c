@echo off
rem Double-click to remove the add-in and the private Python environment that install.cmd made.
setlocal
cd /d "%SystemRoot%"
set "HOME_OF_IT=%LOCALAPPDATA%\firehead"
if not exist "%HOME_OF_IT%\env\Scripts\python.exe" goto :absent
"%HOME_OF_IT%\env\Scripts\python.exe" -I -m firehead addin uninstall
if errorlevel 1 goto :failed
rmdir /s /q "%HOME_OF_IT%\env"
rmdir "%HOME_OF_IT%" 2>nul
pause
exit /b 0

:absent
echo firehead was not installed by install.cmd.

:failed
pause
exit /b 1
