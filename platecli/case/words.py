"""Matching names as people type them, and suggesting the one that they meant."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from platecli.core.errors import refusal
from platecli.core.names import Code

_QUOTE_LIMIT = 40
_SYNONYMS = {"load": "force", "weight": "force", "span": "length"}


@lru_cache(maxsize=1024)
def squash(name: str) -> str:
    """A name without case, spaces, hyphens or underscores."""
    return re.sub(r"[\s_\-\u2010-\u2015]+", "", unicodedata.normalize("NFKC", name)).casefold()


def quote(value: object) -> str:
    """A value for a message: as TOML would write it, and short."""
    if isinstance(value, dict | list):
        return "a table" if isinstance(value, dict) else "a list"
    text = str(value).lower() if isinstance(value, bool) else str(value)
    text = text if len(text) <= _QUOTE_LIMIT else text[:_QUOTE_LIMIT] + "..."
    return f'"{text}"' if isinstance(value, str) else text


def nearest(word: str, choices: Iterable[str]) -> str | None:
    import difflib

    by_form = {squash(choice): choice for choice in choices}
    form = squash(word[:_QUOTE_LIMIT])
    reworded = (form.replace(said, meant) for said, meant in _SYNONYMS.items() if said in form)
    synonyms = [wording for wording in reworded if wording in by_form]
    matches = synonyms or difflib.get_close_matches(form, by_form, 1, 0.7)
    return by_form[matches[0]] if matches else None


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The remedy for an unknown word."""
    choices = list(choices)
    if match := nearest(word, choices):
        return f'did you mean "{match}"?'
    return "use one of: " + ", ".join(choices)


def choose(word: object, choices: Iterable[str], what: str, key: str | None = None) -> str:
    """The choice that a word names."""
    choices = list(choices)
    if isinstance(word, str):
        form = squash(word)
        if match := next((choice for choice in choices if choice == word or squash(choice) == form), None):
            return match
    raise refusal(Code.UNKNOWN_NAME, f"{quote(word)} is not a known {what}; {suggestion(str(word), choices)}", key)
