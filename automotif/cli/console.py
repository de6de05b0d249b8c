"""Standard error: notes, warnings, errors, and on a terminal a line of progress."""

import logging
import os
import sys
import threading
import time
import warnings
from contextlib import ExitStack, suppress
from typing import Self

from automotif.model.errors import AutomotifWarning

_QUIET_SECONDS = 1.0
_ERASE_LINE = "\r\x1b[K"


class Console(logging.Handler):
    """While it is entered, the package's warnings and log records come here."""

    def __init__(self) -> None:
        super().__init__()
        self._started = time.monotonic()
        self._is_terminal = sys.stderr is not None and sys.stderr.isatty()
        self._shows_progress = False
        self._writing = threading.Lock()
        self._undo = ExitStack()

    def __enter__(self) -> Self:
        self._undo.enter_context(warnings.catch_warnings())
        warnings.simplefilter("always", AutomotifWarning)
        warnings.showwarning = lambda message, *_, **__: self.note(f"automotif: warning: {message}")
        logger = logging.getLogger("automotif")
        self._undo.callback(logger.setLevel, logger.level)
        self._undo.callback(logger.removeHandler, self)
        logger.setLevel(logging.INFO)
        logger.addHandler(self)
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()
        self._undo.close()

    def emit(self, record: logging.LogRecord) -> None:
        seconds = time.monotonic() - self._started
        if record.name != "automotif.progress":
            self.note(record.getMessage())
        elif self._is_terminal and seconds > _QUIET_SECONDS:
            self._write(f"{record.getMessage()} ({seconds:.0f} s)", is_progress=True)

    def note(self, text: str) -> None:
        self._write(text + "\n")

    def clear(self) -> None:
        self._write("")

    def fail(self, message: str, status: int) -> int:
        self.note(f"automotif: {message}")
        return status

    def abandon_output(self) -> None:
        """The reader has gone, as after `| head`; Python would complain of it again at exit."""
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

    def _write(self, text: str, *, is_progress: bool = False) -> None:
        with self._writing, suppress(OSError, AttributeError):
            sys.stderr.write(_ERASE_LINE * self._shows_progress + text)
            sys.stderr.flush()
            self._shows_progress = is_progress
