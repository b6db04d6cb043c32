"""The kinds of value that a key can take, each with its reader and its JSON Schema."""

import math
import re
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Final, NamedTuple

from pydantic_core import core_schema

from platecli.case import units
from platecli.case.words import choose, quote, squash
from platecli.codes import aashto
from platecli.core.deck import Interval
from platecli.core.errors import refusal
from platecli.core.model import AllowableStress, Limit
from platecli.core.names import Code

Schema = dict[str, Any]
LONGEST_TEXT = 1000
NONE: Final = "none"


class Value:
    """Pydantic annotation that replaces a field's validation by `read`."""

    def read(self, value: object, notes: list[str]) -> object:
        """The value in the file's bare units; conversions are added to `notes`."""
        raise NotImplementedError

    def schema(self) -> Schema:
        raise NotImplementedError

    @property
    def quantity(self) -> "Quantity | None":
        """What a plain number is here, if it may be one."""
        return None

    def __get_pydantic_core_schema__(self, *_: object) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(
            lambda value, info: self.read(value, [] if info.context is None else info.context)
        )

    def __get_pydantic_json_schema__(self, *_: object) -> Schema:
        return self.schema()


class Quantity(Value):
    """A finite number inside the range that can be meant."""

    def __init__(self, dimension: units.Dimension, low: float, high: float) -> None:
        self.dimension = dimension
        self.low = low
        self.high = high

    @property
    def quantity(self) -> "Quantity":
        return self

    def read(self, value: object, notes: list[str]) -> float:
        name, unit, _ = self.dimension
        if isinstance(value, bool) or not isinstance(value, int | float | str):
            raise refusal(Code.BAD_VALUE, f"{quote(value)} is not a {name}; write a number")
        number = units.parse_quantity(value, self.dimension) if isinstance(value, str) else value
        if isinstance(number, float) and not math.isfinite(number):
            raise refusal(Code.BAD_VALUE, f"{quote(value)} is not a finite number; write the real {name}")
        if not self.low <= number <= self.high:
            raise refusal(Code.OUT_OF_RANGE, self._out_of_range(value, number))
        if isinstance(value, str):
            notes.append(f"{quote(value)} read as {number:.6g} {unit}".rstrip())
        return float(number)

    def _out_of_range(self, value: object, number: float) -> str:
        name, unit, examples = self.dimension
        span = f"{self.low:g} to {self.high:g} {unit}".rstrip()
        if number <= 0 < self.low:
            return f"{quote(value)} is not above zero; give a {name} of {span}"
        if isinstance(value, str) or not unit:
            return f"{quote(value)} is outside what can be meant; give {span}"
        return f"{quote(value)} {unit} is outside {span}; a bare number is in {unit}, or add a unit ({examples})"

    def schema(self) -> Schema:
        number = {"type": "number", "minimum": self.low, "maximum": self.high}
        unit = f", in {self.dimension.bare} or as a string with its unit" if self.dimension.bare else ""
        return {"anyOf": [number, {"type": "string"}], "description": f"A {self.dimension.name}{unit}"}


class Count(Quantity):
    def __init__(self, high: int) -> None:
        super().__init__(units.NUMBER, 1, high)

    def read(self, value: object, notes: list[str]) -> int:
        number = super().read(value, notes)
        if not number.is_integer():
            raise refusal(Code.BAD_VALUE, f"{quote(value)} is not a whole number; round it")
        return int(number)


class PartFactors(NamedTuple):
    """The factors on the wheels of a road model, and on its spread load."""

    tandem: float
    spread: float


class Factor(Quantity):
    """The factor on a load in a combination: a number, or one for each part of a road model."""

    def __init__(self) -> None:
        super().__init__(units.NUMBER, 1e-3, 1000)

    def read(self, value: object, notes: list[str]) -> Any:
        if not isinstance(value, dict):
            return super().read(value, notes)
        if value.keys() != set(PartFactors._fields):
            raise refusal(Code.BAD_VALUE, "write a number, or both parts, as in { tandem = 0.75, spread = 0.4 }")
        return PartFactors(super().read(value["tandem"], notes), super().read(value["spread"], notes))

    def schema(self) -> Schema:
        parts = dict.fromkeys(PartFactors._fields, super().schema())
        table = {"type": "object", "properties": parts, "required": list(parts), "additionalProperties": False}
        return {"anyOf": [super().schema(), table]}


class Range(Value):
    """`[from, to]`, or where `single` also one coordinate."""

    def __init__(self, coordinate: Quantity, *, single: bool) -> None:
        self.coordinate = coordinate
        self.single = single

    @property
    def quantity(self) -> Quantity:
        return self.coordinate

    def read(self, value: object, notes: list[str]) -> Interval:
        if self.single and not isinstance(value, list):
            number = self.coordinate.read(value, notes)
            return number, number
        if not isinstance(value, list) or len(value) != 2:
            raise refusal(Code.BAD_VALUE, f"{quote(value)} is not a range; write [from, to]")
        low, high = (self.coordinate.read(end, notes) for end in value)
        if low > high or (low == high and not self.single):
            raise refusal(Code.BAD_VALUE, f"[{low:g}, {high:g}] is empty; write [from, to] with the smaller first")
        return low, high

    def schema(self) -> Schema:
        pair = {"type": "array", "items": self.coordinate.schema(), "minItems": 2, "maxItems": 2}
        return {"anyOf": [self.coordinate.schema(), pair]} if self.single else pair


class Choice(Value):
    """A member of an enumeration or one of the `extra` words, whatever its case and spaces."""

    def __init__(self, names: type[StrEnum], what: str, extra: tuple[str, ...] = ()) -> None:
        self.words = [*names, *extra]
        self.what = what

    def read(self, value: object, notes: list[str]) -> str:
        return choose(value, self.words, self.what)

    def schema(self) -> Schema:
        return {"anyOf": [{"enum": [str(word) for word in self.words]}, {"type": "string"}]}


class Text(Value):
    def read(self, value: object, notes: list[str]) -> str:
        if not isinstance(value, str):
            raise refusal(Code.BAD_VALUE, f"{quote(value)} is not text; put it in double quotes")
        if len(value) > LONGEST_TEXT:
            raise refusal(Code.TOO_LARGE, f"the text has {len(value)} characters; keep it to {LONGEST_TEXT}")
        return value

    def schema(self) -> Schema:
        return {"type": "string", "maxLength": LONGEST_TEXT}


class OrInfinite(Quantity):
    """A quantity from zero up, or the word that stands for an infinite one: a "rigid" weld, a "stiffened" bearing."""

    def __init__(self, dimension: units.Dimension, high: float, word: str, what: str) -> None:
        super().__init__(dimension, 0, high)
        self.word = word
        self.what = what

    def read(self, value: object, notes: list[str]) -> float:
        if isinstance(value, str) and not re.search(r"\d", value):
            choose(value, [self.word], self.what)
            return math.inf
        return super().read(value, notes)


@dataclass(frozen=True)
class PerCent:
    """A loss in per cent of each wall's own thickness."""

    value: float

    def __str__(self) -> str:
        return f"{self.value:g} %"


class Corrosion(Quantity):
    """What is taken off each wall: a thickness, or a share such as "20 %"."""

    share = Quantity(units.PER_CENT, 0, 90)

    def __init__(self) -> None:
        super().__init__(units.LENGTH, 0, 50)

    def read(self, value: object, notes: list[str]) -> Any:
        if isinstance(value, str) and value.rstrip().endswith(("%", "\uff05")):
            return PerCent(self.share.read(value, []))
        return super().read(value, notes)


class Category(Value):
    """The category of a fatigue detail: a stress, or a letter of AASHTO."""

    quantity = Quantity(units.STRESS, 10, 400)

    def read(self, value: object, notes: list[str]) -> float | str:
        if isinstance(value, str) and not re.search(r"\d", value):
            letter = re.sub("[′’´]", "'", value.strip().upper())
            if letter not in aashto.LETTERS:
                remedy = f"give a stress, or one of AASHTO's letters: {', '.join(aashto.LETTERS)}"
                raise refusal(Code.UNKNOWN_NAME, f"{quote(value)} is not a category; {remedy}")
            return letter
        return self.quantity.read(value, notes)

    def schema(self) -> Schema:
        return self.quantity.schema()


class LengthLimit(Value):
    """A length, or a fraction such as "b/100" or "L/500"."""

    quantity = Quantity(units.LENGTH, 0.01, 5000)
    divisor = Quantity(units.NUMBER, 2, 1e5)

    def read(self, value: object, notes: list[str]) -> Limit:
        if isinstance(value, str) and (fraction := re.fullmatch(r"([^\W\d]+)/(.+)", value.replace(" ", ""))):
            of = {"b": "b", "l": "L"}.get(squash(fraction[1]))
            if of is None:
                remedy = 'use "b/100" (the field\'s short side) or "L/500" (the span)'
                raise refusal(Code.BAD_VALUE, f"{quote(value)} is not a known fraction; {remedy}")
            return Limit(self.divisor.read(fraction[2], []), of)
        return Limit(self.quantity.read(value, notes))

    def schema(self) -> Schema:
        return self.quantity.schema() | {"description": 'A length, or a fraction such as "b/100" or "L/500"'}


class StressLimit(Value):
    """A stress, or a share of the yield strength such as "0.75 fy"."""

    quantity = Quantity(units.STRESS, 5, 2000)
    share = Quantity(units.NUMBER, 0.01, 2)

    def read(self, value: object, notes: list[str]) -> AllowableStress:
        if isinstance(value, str) and (share := re.fullmatch(r"(.*?)\*?fy", value.replace(" ", ""), re.IGNORECASE)):
            return AllowableStress(self.share.read(share[1] or 1, []), is_share=True)
        if isinstance(value, float | int) and 0 < value <= self.share.high:
            raise refusal(Code.OUT_OF_RANGE, f'a bare number is in MPa; for a share, write "{value:g} fy"')
        return AllowableStress(self.quantity.read(value, notes))

    def schema(self) -> Schema:
        return self.quantity.schema() | {"description": 'A stress, or a share of the yield strength such as "0.75 fy"'}


class OrNone(Value):
    """A limit, or the word "none" for no limit."""

    def __init__(self, limit: Value) -> None:
        self.limit = limit

    @property
    def quantity(self) -> Quantity | None:
        return self.limit.quantity

    def read(self, value: object, notes: list[str]) -> object:
        return NONE if isinstance(value, str) and squash(value) == NONE else self.limit.read(value, notes)

    def schema(self) -> Schema:
        return self.limit.schema()
