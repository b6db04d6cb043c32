"""A file's bytes as raw TOML tables: decoding, size limits and syntax errors."""

import re
import tomllib
from codecs import BOM_UTF8
from collections.abc import Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import chardet

from platecli.case.written import toml_float
from platecli.core.errors import CaseError, Message
from platecli.core.names import Code

MAX_BYTES = 1_000_000
MAX_NESTING = 12
STRING_OR_COMMENT = r'"""(?:\\[\s\S]|[^\\])*?"""|\'\'\'[\s\S]*?\'\'\'|"(?:\\.|[^"\\\n])*"?|\'[^\'\n]*\'?|#.*'
_MOST_SYNTAX_ERRORS = 10
# Left to choose among all code pages, the library misreads short files. Latin-1 is Windows-1252 for a file with one of
# the five bytes that the latter leaves undefined.
_ENCODINGS = ["utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "latin-1"]
_SYNTAX_REMEDIES = (
    ("[“”„‘’]", 'use straight quotes (") in place of the curly ones'),
    (r"=\s*[+-]?\d+,\d", 'write a decimal point, or put the value in quotes: "12,5 mm"'),
    (r"=\s*[+-]?[\d.]+\s*[^\W\d]", 'put a value with a unit in quotes: "12 mm"'),
    (r"=\s*[+-]?(\.\d|\d+\.(?!\d))", "put a digit on both sides of the decimal point"),
    (r"=\s*(True|False|TRUE|FALSE)\b", "write true or false in lower case"),
    (r"=\s*[^\W\d]", "put text in double quotes"),
    (r"=\s*(#.*)?$", "give the key a value"),
    (r'"[^"]*\\', "put text with a backslash in single quotes"),
)


class Source(NamedTuple):
    file: str
    text: str
    tables: dict[str, Any]
    appended: Mapping[str, Sequence[Any]] = {}  # further loads and combinations, which no override reaches


def read_source(path: str | PathLike[str]) -> Source:
    return parse_source(read_text(path), str(path))


def read_text(path: str | PathLike[str], limit: int = MAX_BYTES) -> str:
    """A text file in any of the encodings and line ends that editors save."""
    try:
        with Path(path).open("rb") as stream:
            data = stream.read(limit + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise CaseError([Message(Code.UNREADABLE, f"cannot be read ({cause}); check the path")], str(path)) from None
    if len(data) > limit:
        message = f"is larger than {limit / 1e6:g} MB; check that it is the right file, or split it"
        raise CaseError([Message(Code.TOO_LARGE, message)], str(path))
    data = data.removeprefix(BOM_UTF8)
    encoding = chardet.detect(data, max_bytes=limit, include_encodings=_ENCODINGS, prefer_superset=True)["encoding"]
    text = data.decode(encoding or "latin-1", "replace").lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise CaseError([Message(Code.UNREADABLE, "is not a text file; save it as plain text in UTF-8")], str(path))
    return re.sub(r"\r+\n|\r", "\n", text)


def parse_source(text: str, file: str) -> Source:
    if not text.isascii():
        text = re.sub(f"({STRING_OR_COMMENT})|[\xa0\u2000-\u200b\u202f\ufeff]", lambda match: match[1] or " ", text)
    if (line := _too_deep(text)) is not None:
        message = f"is nested more than {MAX_NESTING} deep; no case needs that, so check the brackets and dots"
        raise CaseError([Message(Code.TOO_LARGE, message, line=line)], file)
    try:
        return Source(file, text, tomllib.loads(text, parse_float=toml_float))
    except ValueError:
        raise CaseError(_syntax_errors(text), file) from None


def _too_deep(text: str) -> int | None:
    """The first line with brackets or a dotted key past the limit."""
    bare = re.sub(STRING_OR_COMMENT, lambda match: "s" + "\n" * match[0].count("\n"), text)
    depth = dots = 0
    for mark in re.finditer(r"[\[\]{}.,=\n]", bare):
        depth = max(0, depth + (mark[0] in "[{") - (mark[0] in "]}"))
        dots = dots + 1 if mark[0] == "." else 0
        if max(depth, dots) > MAX_NESTING:
            return bare.count("\n", 0, mark.start()) + 1
    return None


def _syntax_errors(text: str) -> Iterator[Message]:
    """Each broken `key = value` line in turn; a fault in the file's structure ends the list."""
    lines = text.split("\n")
    for _ in range(_MOST_SYNTAX_ERRORS):
        try:
            tomllib.loads("\n".join(lines))
        except ValueError as error:
            cause, _, place = str(error).partition(" (at ")
            stated = re.search(r"\d+", place)
            last_line = len("\n".join(lines).rstrip().split("\n"))
            number = int(stated[0]) if stated else last_line
            line = lines[number - 1]
            key = re.match(r"\s*([\w.-]+)\s*=", line)
            yield Message(Code.SYNTAX, f"not valid TOML ({cause[:80]}); {_remedy(cause, line)}", key and key[1], number)
            if not key or re.search(r"[\[{]|\"\"\"|'''", line):
                return
            lines[number - 1] = ""
        else:
            return


def _remedy(cause: str, line: str) -> str:
    if "overwrite" in cause or "twice" in cause:
        return "give each key and table once; a list of tables has double brackets, as in [[loads]]"
    remedies = (remedy for pattern, remedy in _SYNTAX_REMEDIES if re.search(pattern, line[:200]))
    return next(remedies, "write key = value or [table], and close every quote and bracket")
