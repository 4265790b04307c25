@echo off
rem Double-click to start the geocoord workbench. The first start installs it, which needs the internet.
setlocal
title geocoord workbench
if not exist "%~dp0run.py" goto packed

set "PYTHON=py -3"
%PYTHON% -c "import sys; sys.exit(sys.version_info < (3, 11))" 2>nul && goto found
set "PYTHON=python"
%PYTHON% -c "import sys; sys.exit(sys.version_info < (3, 11))" 2>nul && goto found
echo geocoord needs Python 3.11 or later. Install it from https://www.python.org/downloads/ and start this again.
goto failed

:packed
echo Unpack the whole zip file first, with Extract All, and start this from the unpacked folder.
goto failed

:found
%PYTHON% "%~dp0run.py" geocoord serve %* && exit /b 0

:failed
pause
exit /b 1
