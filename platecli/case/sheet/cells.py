"""A workbook's cell as the text that it shows."""

import re
from typing import Any

from platecli.case.sheet.columns import unit_in
from platecli.case.sheet.records import Exact, ShownAsFraction

_FORMAT_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"'
    r"|\[\$(?P<currency>[^]-]*)[^]]*\]"
    r"|(?P<hidden>\[[^]]*\]|[_*].)"  # a colour, a condition or padding
    r"|(?P<digits>General|[Ee][+-]|[0#?@])"
    r"|\\?(?P<other>.)",
    re.IGNORECASE,
)


def text_of(cell: Any) -> str:
    """The cell's value. A number keeps all its digits, and the words and the scale that its format shows."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).removesuffix(" 00:00:00")
    tokens = _tokens(cell.number_format)
    pattern = "".join(token[0] for token in tokens if token["digits"] or token[0] == token["other"])
    before, after = _shown_around(tokens)
    if "%" in pattern:
        value *= 100
    if (before or after) and (commas := re.search(r"[0#?](,+)[^0#?]*$", pattern)):  # each shows it in thousands
        value /= 1000 ** len(commas[1])
    is_fraction = re.search(r"[0#?] */ *[\d#?]", pattern) and value % 1
    kind = ShownAsFraction if is_fraction else Exact
    if unit := unit_in(before + after):
        return kind(f"{value:.15g} {unit}")
    return kind(f"{before} {value:.15g} {after}".strip())


def _tokens(number_format: str) -> list[re.Match[str]]:
    """The parts of the format for positive numbers."""
    tokens = []
    for token in _FORMAT_TOKEN.finditer(number_format[:255]):
        if token[0] == ";":
            break
        tokens.append(token)
    return tokens


def _shown_around(tokens: list[re.Match[str]]) -> tuple[str, str]:
    """The words that a format puts before and after the digits. One that is no unit then makes the cell an error."""
    sides = ["", ""]
    has_digits = False
    for token in tokens:
        if token["digits"]:
            has_digits = True
            sides[1] = ""
        elif not token["hidden"]:
            sides[has_digits] += token["quoted"] or token["currency"] or token["other"] or ""
    sides[1] = re.sub(r"^,+|^ */ *\d+", "", sides[1])  # a scale, or a fixed denominator
    before, after = (side.strip() if re.search(r"[^\W\d]|[\"'′″”%]", side) else "" for side in sides)
    return before, after
