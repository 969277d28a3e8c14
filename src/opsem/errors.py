"""The one exception that users see."""

from __future__ import annotations


class OpsemError(Exception):
    """Bad input. `str` is the message a student reads; `line` and `column` count from 1."""

    def __init__(self, message: str, line: int = 1, column: int = 1) -> None:
        super().__init__(message)
        self.line = line
        self.column = column
