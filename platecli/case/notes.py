"""What resolving a case has to tell the user."""

from collections.abc import Iterator
from contextlib import contextmanager

from platecli.core.errors import CaseError, Message
from platecli.core.names import Code


class Notes:
    def __init__(self, errors: list[Message]) -> None:
        self.errors = errors
        self.assumptions: list[str] = []
        self.warnings: list[Message] = []

    def refuse(self, code: Code, key: str, message: str) -> None:
        self.errors.append(Message(code, message, key))

    def warn(self, code: Code, key: str, message: str) -> None:
        self.warnings.append(Message(code, message, key))

    def assume(self, text: str) -> None:
        self.assumptions.append(text)

    @contextmanager
    def collecting(self, key: str) -> Iterator[None]:
        """Keep a step's errors, and go on to the next step."""
        try:
            yield
        except CaseError as error:
            self.errors += [message if message.key else message._replace(key=key) for message in error.errors]
