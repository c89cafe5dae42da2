"""JSON as people leave it after an edit by hand."""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import Any

from capp.errors import InputError

# A string is matched first, so that what looks like a comment or a trailing comma inside it stays.
_SLIPS = re.compile(r'("(?:[^"\\]|\\.)*+"?)|//[^\n]*|,(?=\s*+[\]}])', re.DOTALL)


def parse_json(text: str, path: Path) -> Any:
    """Forgives trailing commas and `//` comments."""
    try:
        try:
            return json.loads(text, strict=False)
        except json.JSONDecodeError:
            return json.loads(_SLIPS.sub(lambda slip: slip[1] or " ", text), strict=False)
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON: {error.msg}", path, f"line {error.lineno}") from None
    except RecursionError:
        raise InputError("not valid JSON: it is nested too deeply", path) from None
    except ValueError:
        raise InputError("not valid JSON: a number has too many digits", path) from None


def members(value: Any) -> dict[str, Any]:
    """An object's members under lower-case keys; none if the value is not an object."""
    return {key.strip().lower(): member for key, member in value.items()} if isinstance(value, dict) else {}
