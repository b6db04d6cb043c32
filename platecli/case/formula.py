"""A user's formula: arithmetic on a few named numbers.

Every step is one operation on floating-point numbers and nothing repeats, so the text's length bounds the time.
"""

import ast
import math
import operator
import re
import warnings
from collections.abc import Collection, Mapping
from itertools import pairwise

from platecli.case.words import quote
from platecli.core.errors import CaseError, refusal
from platecli.core.names import Code

_FUNCTIONS = {"sqrt": math.sqrt, "min": min, "max": max}
_OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Not: operator.not_,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}
_STRUCTURE = (ast.BinOp, ast.UnaryOp, ast.Compare, ast.IfExp, ast.BoolOp, ast.And, ast.Or, ast.Load)
_MOST_PARTS = 400  # numbers, names and operations
_ALLOWED = "use numbers, + - * / **, sqrt, min, max and `a if condition else b`"


class Formula:
    """`key` is where its text stands in the case file, and `names` are the numbers that it may use."""

    def __init__(self, text: str, names: Collection[str], key: str) -> None:
        self.text = " ".join(re.sub("#.*", "", text).split())
        self._key = key
        self._tree = self._parsed()
        parts = list(ast.walk(self._tree))
        if len(parts) > _MOST_PARTS:
            raise refusal(Code.TOO_LARGE, f"the formula has more than {_MOST_PARTS} parts; simplify it", key)
        self.names = {part.id for part in parts if isinstance(part, ast.Name)}
        called = [part.func for part in parts if isinstance(part, ast.Call)]
        for part in parts:
            self._check(part, _FUNCTIONS if part in called else names)
            self._check_marks(part)

    def _refusal(self, cause: str, code: Code = Code.BAD_VALUE) -> CaseError:
        return refusal(code, f"the formula for {self._key.rpartition('.')[2]} {cause}", self._key)

    def _parsed(self) -> ast.expr:
        try:
            with warnings.catch_warnings(action="ignore"):
                return ast.parse(self.text, mode="eval").body
        except (SyntaxError, ValueError, MemoryError, RecursionError):
            raise self._refusal(f"cannot be read; write every * and close every bracket, and {_ALLOWED}") from None

    def _check(self, part: ast.AST, names: Collection[str]) -> None:
        """Every part is checked, also in a branch that this case does not take."""
        match part:
            case ast.Name(id=name):
                if name not in names:
                    raise self._refusal(f"has the unknown name {quote(name)}; here it may have {', '.join(names)}")
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
                if name in _FUNCTIONS and (not arguments or (name == "sqrt") != (len(arguments) == 1)):
                    raise self._refusal("has a wrong count of values; sqrt takes one, and min and max two or more")
            case ast.Constant(value=value) if type(value) in (int, float):
                pass
            case ast.BitXor():
                raise self._refusal("has ^; write a power as **")
            case ast.Tuple():
                raise self._refusal("has a stray comma; write decimals with a point")
            case _ if not isinstance(part, (*_STRUCTURE, *_OPERATORS)):
                raise self._refusal(f"is not only arithmetic; {_ALLOWED}")

    def _check_marks(self, part: ast.AST) -> None:
        """Refuse a comma that may be a decimal mark, and a point that may group thousands."""
        text = self.text.encode()  # the parser counts bytes
        if isinstance(part, ast.Constant) and re.fullmatch(
            rb"[1-9]\d{0,2}\.000", text[part.col_offset : part.end_col_offset]
        ):
            whole = f"{part.value!s}".removesuffix(".0")
            cause = f"has {whole}.000, which could be {whole}000 or {whole}; write the one that you mean"
            raise self._refusal(cause, Code.AMBIGUOUS)
        if isinstance(part, ast.Call) and len(part.args) > 2:  # with two, a decimal comma would leave only one value
            for first, second in pairwise(part.args):
                before = re.search(rb"(?<![\w.])\d+$", text[: first.end_col_offset])
                after = re.match(rb"\d+(?![\d.])", text[second.col_offset :])
                if before and after and second.col_offset - before.end() == 1:
                    left, right = before[0].decode(), after[0].decode()
                    cause = f"has {left},{right}, which could be one number or two"
                    remedy = f'write a decimal point, "{left}.{right}", or a space after the comma, "{left}, {right}"'
                    raise self._refusal(f"{cause}; {remedy}", Code.AMBIGUOUS)

    def size(self, values: Mapping[str, float], where: str) -> float:
        """Its value, which must be a positive number. `where` says for the user what the values are."""
        from simpleeval import SimpleEval

        try:
            size = float(SimpleEval(_OPERATORS, _FUNCTIONS, dict(values)).eval(self.text, self._tree))
        except ZeroDivisionError:
            raise self._refusal(f"divides by zero for {where}; give that case its own branch") from None
        except ValueError:
            raise self._refusal(f"takes a root of a negative number for {where}; bound it with max") from None
        except OverflowError:
            size = math.inf
        if not 0 < size < 1e9:
            raise self._refusal(f"gives {size:.4g} for {where}; it must give a size above zero that can be built")
        return size
