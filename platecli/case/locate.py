"""The line on which each key of a valid TOML text stands."""

import re
from collections import Counter
from collections.abc import Sequence

from platecli.case.source import STRING_OR_COMMENT


def key_path(parts: Sequence[str | int]) -> str:
    """("loads", 0, "force") as `loads[0].force`."""
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in parts).removeprefix(".")


def line_of(lines: dict[str, int], key: str | None) -> int | None:
    """The key's line or, if it is absent, that of the nearest table round it."""
    while key and key not in lines:
        key = key[: max(key.rfind("."), key.rfind("["), 0)]
    return lines.get(key or "")


def key_lines(text: str) -> dict[str, int]:
    return _Scanner(text).scan()


class _Scanner:
    def __init__(self, text: str) -> None:
        self.tokens: list[tuple[str, int]] = []
        line = 1
        for match in re.finditer(rf"{STRING_OR_COMMENT}|[\[\]{{}},=.\n]|[^\s\[\]{{}},=.#\"']+", text):
            if not match[0].startswith("#"):
                self.tokens.append((match[0], line))
            line += match[0].count("\n")
        self.tokens = [("\n", line), *reversed(self.tokens)]
        self.lines: dict[str, int] = {}
        self.tables: Counter[str] = Counter()  # how many tables each [[name]] has so far

    def scan(self) -> dict[str, int]:
        table: list[str | int] = []
        while self.tokens:
            if self._peek() == "\n":
                self.tokens.pop()
            elif self._peek() == "[":
                table = self._header()
            else:
                self._pair(table)
        return self.lines

    def _peek(self) -> str:
        return self.tokens[-1][0]

    def _names(self, end: str) -> list[str]:
        names = []
        while (token := self.tokens.pop()[0]) != end:
            if token not in (".", "["):
                names.append(token.strip("\"'"))
        return names

    def _record(self, path: list[str | int], line: int) -> None:
        for end in range(1, len(path) + 1):
            self.lines.setdefault(key_path(path[:end]), line)

    def _header(self) -> list[str | int]:
        line = self.tokens[-1][1]
        names = self._names("]")
        path: list[str | int] = []
        for position, name in enumerate(names, 1):
            path.append(name)
            if position == len(names) and self._peek() == "]":
                self.tokens.pop()
                self.tables[key_path(path)] += 1
            if count := self.tables[key_path(path)]:
                path.append(count - 1)
        self._record(path, line)
        return path

    def _pair(self, table: list[str | int]) -> None:
        self._value([*table, *self._names("=")])

    def _value(self, path: list[str | int]) -> None:
        token, line = self.tokens.pop()
        self._record(path, line)
        if token not in ("[", "{"):
            while self._peek() not in (",", "]", "}", "\n"):
                self.tokens.pop()
            return
        index = 0
        while self._peek() not in ("]", "}"):
            if self._peek() in (",", "\n"):
                self.tokens.pop()
            elif token == "{":
                self._pair(path)
            else:
                self._value([*path, index])
                index += 1
        self.tokens.pop()
