"""Reading plan.json. Nothing here loads the planner or a geometry kernel."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from capp.errors import InputError
from capp.files.text import read_text

FORMAT, VERSION = "capp-plan", 1
Json = dict[str, Any]


def read_plan_json(folder: Path) -> Json:
    path = folder / "plan.json"
    try:
        document = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(f"this is not JSON: {error.msg}", path, f"line {error.lineno}") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f'this is not a plan: its "format" is not "{FORMAT}"', path)
    if document.get("version", 1) != VERSION:
        raise InputError(
            f"it has version {document['version']}, and this capp reads version {VERSION}; upgrade capp", path
        )
    return document
