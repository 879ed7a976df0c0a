"""Finds the program and runs it."""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import IO

_UNCONVERGED = 3
_NO_ERROR = re.compile(r'time="|note: |warning: |\w+ing .* into |Report: ')


class DsgoError(RuntimeError):
    """dsgo's own message. ``exit_code`` is 1 for a fault of the input, and 2 for one of the arguments."""

    def __init__(self, message: str, exit_code: int = 1) -> None:
        super().__init__(message)
        self.exit_code = exit_code


class ConvergenceWarning(UserWarning):
    """The results were written, but cannot be relied on."""


def program() -> str:
    """Return the program's path: $DSGO, or else the one in this package, or else the one on the PATH."""
    if named := os.environ.get("DSGO"):
        found = shutil.which(named)
    else:
        own = Path(__file__).parent / "bin" / ("dsgo.exe" if os.name == "nt" else "dsgo")
        found = shutil.which(str(own)) or shutil.which("dsgo")
    if found is None:
        raise DsgoError(f"there is no program {named or 'dsgo'}\n  install it, and put its path in the variable DSGO")
    return found


def execute(arguments: Sequence[str], progress: bool) -> str:
    """Return what the program prints. With progress, its notes and progress go to sys.stderr as they come."""
    lines: list[str] = []
    # In a session of its own it gets Ctrl-C only from here. A second one would end it before it has saved its state.
    with (
        tempfile.TemporaryFile() as output,
        subprocess.Popen(
            [program(), *arguments],
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        ) as process,
    ):
        assert process.stderr is not None
        try:
            _relay(process.stderr, lines, progress)
            code = process.wait()
        except BaseException:
            try:
                process.send_signal(getattr(signal, "CTRL_BREAK_EVENT", signal.SIGINT))
                _relay(process.stderr, lines, progress)
                process.wait()
            finally:
                process.kill()  # it has ended by now, unless Ctrl-C came again
            raise
        output.seek(0)
        printed = output.read().decode("utf-8")
    if code == _UNCONVERGED:
        warnings.warn(_message(lines), ConvergenceWarning, stacklevel=4)
    elif code != 0:
        raise DsgoError(_message(lines) or f"dsgo ended with the code {code}", code)
    return printed


def _relay(stream: IO[str], lines: list[str], progress: bool) -> None:
    for line in stream:
        lines.append(line)
        if progress:
            print(_without_log_fields(line), end="", file=sys.stderr, flush=True)


def _without_log_fields(line: str) -> str:
    return re.sub(r'^time="[^"]*" level=\w+ msg=', "", line).replace('"', "") if line.startswith('time="') else line


def _message(lines: list[str]) -> str:
    """Return what follows the last note or progress. An indented line belongs to the one before it."""
    message: list[str] = []
    for line in lines:
        if _NO_ERROR.match(line):
            message = []
        elif message or not line[:1].isspace():
            message.append(line)
    return "".join(message).strip()
