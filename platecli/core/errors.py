"""Errors and warnings about a case, and the exception that carries them."""

from collections.abc import Iterable
from typing import NamedTuple

from platecli.core.names import Code


class Message(NamedTuple):
    """A cause and its remedy, with the key and the line that it concerns where those are known."""

    code: Code
    message: str
    key: str | None = None
    line: int | None = None
    file: str | None = None  # where that is not the case's own, but its table

    def located(self, file: str) -> str:
        """`file:line: key: message [code]`, as compilers write it."""
        place = (self.file or file) + (f":{self.line}" if self.line is not None else "")
        return ": ".join(part for part in (place, self.key, self.message) if part) + f" [{self.code}]"


class CaseError(ValueError):
    """A case that cannot be checked. `errors` holds everything that was found wrong."""

    def __init__(self, errors: Iterable[Message], file: str = "") -> None:
        self.errors = tuple(errors)
        self.file = file
        super().__init__(self.errors, file)

    def __str__(self) -> str:
        return "\n".join(error.located(self.file) for error in self.errors)


class TooLargeError(Exception):
    """A model or a search that would need too much time or memory. Its text says what to change."""


def refusal(code: Code, message: str, key: str | None = None) -> CaseError:
    """A `CaseError` with one message."""
    return CaseError([Message(code, message, key)])
