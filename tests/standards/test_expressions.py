import contextlib
import math
import random

import pytest

from capp.errors import InputError
from capp.standards.expressions import evaluate, names_in

NAMES = {"d": 8, "kind": "hole", "tool.reach": 40.0}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2 + 3 * d ** 2 / 4 - -1", 51),
        ("max(1, d, 3) + sqrt(16) + sin(30) + round(2.26, 1)", 14.8),
        ("5 < d <= 8 and not kind != 'hole'", True),
        ("kind in ['hole', 'slot'] and d not in (1, 2)", True),
        ("tool.reach / d if d else 1 / 0", 5),
        ("false or d > 9", False),
    ],
)
def test_values(text, value):
    assert evaluate(text, NAMES) == pytest.approx(value)


def test_names_leave_out_functions_and_constants():
    assert names_in("pi * max(d, tool.reach) if true else 'x'") == {"d", "tool.reach"}


def test_a_misspelt_name_gets_a_hint():
    with pytest.raises(InputError, match="did you mean 'tool.reach'"):
        evaluate("tool.raech", NAMES)


@pytest.mark.parametrize(
    "text",
    ["open('x')", "d.__class__", "(1).real", "[x for x in kind]", "lambda: 1", "kind[0]", "kind * 99", "9 ** 9 ** 9",
     "1e308 * 10", "1 / 0", "sqrt(-1)", "(-8) ** 0.5", "d < kind", "min()", "max(*kind)", "2 ^ 3", "1j", "None", "",
     "\x00", "\ud800", "9" * 400, "-" * 900 + "1", "(" * 400 + ")" * 400, "1+" * 600 + "1", 7],
    ids=lambda text: ascii(text)[:20],
)  # fmt: skip
def test_anything_else_is_an_input_error(text):
    with pytest.raises(InputError):
        evaluate(text, NAMES)


def test_random_formulas_give_a_finite_value_or_an_input_error():
    words = "d kind tool.reach 0 2 1e308 'a' ( ) [ ] , + - * / ** % // < == in not and or if else round( log( . pi"
    pieces = words.split()
    chance, answered = random.Random(1), 0
    for _ in range(8000):
        with contextlib.suppress(InputError):
            value = evaluate(" ".join(chance.choices(pieces, k=chance.randint(1, 7))), NAMES)
            assert not isinstance(value, float) or math.isfinite(value)
            answered += 1
    assert answered > 200
