"""Typesetting an equation from its plain text, so that it is written only once, beside the code that evaluates it.

A slash becomes a fraction and a root gets its bar. Words, and whatever is not understood, stay as they are.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from markupsafe import Markup, escape

_SYMBOL = (
    r"(?P<base>Δσ|[A-Za-zα-ωΦ])(?:_(?P<index>\w+?)|(?P<short>\d))(?![^\W²³⁵⁶])"
    r"|(?P<greek>[σργα])(?P<axis>[xym])(?![a-z])"
    r"|(?P<latin>(?:fy|tw|hw|ly)(?![a-z])|Δσ|(?!a [a-z]{3})[A-Za-zα-ωΦ](?![A-Za-z']))"
)
_TOKEN = re.compile(rf"{_SYMBOL}|[A-Za-z][A-Za-z'-]*|\d+(?:\.\d+)?| */ *|  +|.")
_CLOSERS = {"(": ")", "[": "]"}
_RAISED = dict(zip("²³⁵⁶", "2356", strict=True))


class _Piece(NamedTuple):
    markup: str
    inner: str | None = None  # the same without its outer brackets, if it is an operand


def _leaf(token: re.Match[str]) -> _Piece:
    text = token[0]
    if name := token["base"] or token["greek"] or token["latin"]:
        index = token["index"] or token["short"] or token["axis"]
        name, index = (name[0], name[1]) if name.isascii() and len(name) == 2 else (name, index)
        markup = f"<var>{name}</var>" + (f"<sub>{index}</sub>" if index else "")
        return _Piece(markup, markup)
    if text.startswith("  "):
        return _Piece("&emsp; ")
    return _Piece(escape(text), text if text[0] in "0123456789" else None)


def _sequence(tokens: list[re.Match[str]], closer: str = "") -> str:
    """Takes tokens off the end of the list, up to the closing bracket."""
    pieces: list[_Piece] = []
    while tokens and (token := tokens.pop())[0] != closer:
        if token[0] in _CLOSERS:
            inner = _sequence(tokens, _CLOSERS[token[0]])
            piece = _Piece(f"{token[0]}{inner}{_CLOSERS[token[0]]}", inner)
        else:
            piece = _leaf(token)
        _append(pieces, piece)
    return _with_fractions(pieces)


def _append(pieces: list[_Piece], piece: _Piece) -> None:
    """Roots, powers and functions bind more tightly than a slash."""
    last = pieces[-1] if pieces else _Piece("")
    if piece.inner and last.markup == "√":
        markup = f'<span class="root">√<span>{piece.inner}</span></span>'
    elif piece.markup in _RAISED and last.inner:
        markup = f"{last.markup}<sup>{_RAISED[piece.markup]}</sup>"
    elif piece.inner and last.markup == "^" and len(pieces) > 1:
        pieces.pop()
        markup = f"{pieces[-1].markup}<sup>{piece.inner}</sup>"
    elif last.inner and (piece.markup == "′" or (piece.inner and piece.markup[0] in "(<")):
        markup = f"{last.markup}{piece.markup}"
    else:
        pieces.append(piece)
        return
    pieces[-1] = _Piece(markup, markup)


def _with_fractions(pieces: list[_Piece]) -> str:
    done: list[_Piece] = []
    for piece in pieces:
        if piece.inner and len(done) > 1 and done[-1].markup.strip() == "/" and done[-2].inner:
            markup = f'<span class="fraction"><span>{done[-2].inner}</span><span>{piece.inner}</span></span>'
            done[-2:] = [_Piece(markup, markup)]
        else:
            done.append(piece)
    return "".join(str(piece.markup) for piece in done)


@lru_cache(maxsize=256)
def typeset(line: str) -> Markup:
    return Markup(_sequence(list(_TOKEN.finditer(line))[::-1]))
