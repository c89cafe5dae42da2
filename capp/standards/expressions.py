"""A safe evaluator for the formulas in rule files and part files.

The syntax is Python's, cut down to arithmetic, comparisons, `and`, `or`, `not`, `in`, `a if test else b`, lists and
the functions in FUNCTIONS. Angles are in degrees. A dotted name is one name. Nothing is imported, looped or assigned.
"""

from __future__ import annotations

import ast
import math
import operator
import sys
import warnings
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from functools import lru_cache
from typing import Any

from capp.errors import InputError

Names = Mapping[str, Any]
_Formula = Callable[[Names], Any]

MAX_LENGTH = 1000
MAX_DEPTH = 60

FUNCTIONS: dict[str, Callable[..., float]] = {
    "abs": abs,
    "min": min,
    "max": max,
    "round": lambda value, digits=0: round(value, int(max(-15, min(15, digits)))),
    "floor": math.floor,
    "ceil": math.ceil,
    "sqrt": math.sqrt,
    "hypot": math.hypot,
    "log": math.log,
    "sin": lambda angle: math.sin(math.radians(angle)),
    "cos": lambda angle: math.cos(math.radians(angle)),
    "tan": lambda angle: math.tan(math.radians(angle)),
    "asin": lambda ratio: math.degrees(math.asin(ratio)),
    "acos": lambda ratio: math.degrees(math.acos(ratio)),
    "atan": lambda ratio: math.degrees(math.atan(ratio)),
    "atan2": lambda y, x: math.degrees(math.atan2(y, x)),
}
CONSTANTS = {"pi": math.pi, "true": True, "false": False}
_ARITHMETIC: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: math.pow,
}
_COMPARISONS: dict[type, Callable[[Any, Any], bool]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.In: lambda item, group: item in group,
    ast.NotIn: lambda item, group: item not in group,
}


def evaluate(text: str, names: Names) -> Any:
    """The value of a formula: a finite float, a truth value, a text or a tuple. Any fault is an InputError."""
    formula, _ = _compile(_checked(text))
    try:
        value = formula(names)
    except ZeroDivisionError:
        raise InputError(f"{text!r} divides by zero") from None
    except OverflowError:
        raise InputError(f"{text!r} gives a number that is too large") from None
    except (TypeError, ValueError) as error:
        raise InputError(f"{text!r} cannot be worked out: {error}") from None
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"{text!r} does not give a finite number")
    return value


def names_in(text: str) -> frozenset[str]:
    """The names that a formula needs, without functions and constants. This also checks its syntax."""
    return _compile(_checked(text))[1]


def _checked(text: str) -> str:
    if not isinstance(text, str):
        raise InputError(f"a formula must be text, not {type(text).__name__}")
    if len(text) > MAX_LENGTH:
        raise InputError(f"a formula may have {MAX_LENGTH} characters, and this one has {len(text)}")
    return text


@lru_cache(maxsize=4096)
def _compile(text: str) -> tuple[_Formula, frozenset[str]]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(text.replace("\n", " ").strip(), mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        raise InputError(f"{text!r} is not a formula: {getattr(error, 'msg', error)}") from None
    compiler = _Compiler(text)
    return compiler.formula(tree.body, 0), frozenset(compiler.names - CONSTANTS.keys())


class _Compiler:
    """Turns a syntax tree into closures, so that a rule's condition is parsed once and is quick to apply."""

    def __init__(self, text: str):
        self.text = text
        self.names: set[str] = set()

    def formula(self, node: ast.expr, depth: int) -> _Formula:
        if depth > MAX_DEPTH:
            raise InputError(f"{self.text!r} is nested more than {MAX_DEPTH} deep")

        def each(*nodes: ast.expr) -> list[_Formula]:
            return [self.formula(child, depth + 1) for child in nodes]

        match node:
            case ast.Constant(value=bool() | str() as value):
                return lambda _: value
            case ast.Constant(value=int() | float() as written):
                if written > sys.float_info.max:
                    raise InputError(f"{self.text!r} holds a number that is too large")
                number = float(written)
                return lambda _: number
            case ast.Name() | ast.Attribute():
                return self._lookup(self._dotted(node))
            case ast.List(elts=items) | ast.Tuple(elts=items):
                members = each(*items)
                if all(isinstance(item, ast.Constant) for item in items):
                    constant = tuple(member({}) for member in members)
                    return lambda _: constant
                return lambda names: tuple(member(names) for member in members)
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                (denied,) = each(operand)
                return lambda names: not denied(names)
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as op, operand=operand):
                (signed,), sign = each(operand), -1.0 if isinstance(op, ast.USub) else 1.0
                return lambda names: sign * _number(signed(names))
            case ast.BinOp() if type(node.op) in _ARITHMETIC:
                (left, right), apply = each(node.left, node.right), _ARITHMETIC[type(node.op)]
                return lambda names: apply(_number(left(names)), _number(right(names)))
            case ast.BoolOp():
                terms, join = each(*node.values), all if isinstance(node.op, ast.And) else any
                return lambda names: join(term(names) for term in terms)
            case ast.Compare() if all(type(op) in _COMPARISONS for op in node.ops):
                return _chain(each(node.left, *node.comparators), [_COMPARISONS[type(op)] for op in node.ops])
            case ast.IfExp():
                test, body, otherwise = each(node.test, node.body, node.orelse)
                return lambda names: body(names) if test(names) else otherwise(names)
            case ast.Call(func=ast.Name(id=name), keywords=[]):
                if name not in FUNCTIONS:
                    raise InputError(f"{self.text!r} calls {name!r}; the functions are {', '.join(FUNCTIONS)}")
                function, arguments = FUNCTIONS[name], each(*node.args)
                return lambda names: float(function(*(_number(argument(names)) for argument in arguments)))
            case ast.BinOp(op=ast.BitXor()):
                raise InputError(f"{self.text!r} uses ^; write a power as **")
        raise InputError(f"{self.text!r} uses syntax that a formula may not have ({type(node).__name__})")

    def _dotted(self, node: ast.expr) -> str:
        pieces = []
        while isinstance(node, ast.Attribute):
            pieces.append(node.attr)
            node = node.value
        if not isinstance(node, ast.Name):
            raise InputError(f"{self.text!r} has a dot after something that is not a name")
        return ".".join([node.id, *reversed(pieces)])

    def _lookup(self, name: str) -> _Formula:
        self.names.add(name)

        def value(names: Names) -> Any:
            if name in names:
                return names[name]
            if name in CONSTANTS:
                return CONSTANTS[name]
            hint = "".join(f"; did you mean {close!r}?" for close in get_close_matches(name, list(names), 1))
            raise InputError(f"{self.text!r} uses the unknown name {name!r}{hint}")

        return value


def _chain(operands: list[_Formula], tests: list[Callable[[Any, Any], bool]]) -> _Formula:
    if len(tests) == 1:
        (first, second), (only,) = operands, tests
        return lambda names: only(first(names), second(names))

    def compare(names: Names) -> bool:
        left = operands[0](names)
        for test, operand in zip(tests, operands[1:], strict=True):
            right = operand(names)
            if not test(left, right):
                return False
            left = right
        return True

    return compare


def _number(value: Any) -> float:
    """Arithmetic is on floats alone, so no formula can build a huge integer, text or list."""
    if not isinstance(value, int | float):
        raise TypeError(f"{value!r} is not a number")
    return float(value)
