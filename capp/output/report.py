"""report.html: one file, with its styles, scripts and meshes inside it.

The page is made from `reports/`: `report.html`, the Jinja templates in `page/` and `sheets/`, and `styles/` and
`scripts/`, which are inlined when a plan is written. A script may use only `import { ... } from "./name.js"` and
`export` before a function, class or constant.
"""

from __future__ import annotations

import json
import re
from collections.abc import Sequence

from markupsafe import Markup

from capp.files.data import data_folder
from capp.output import words
from capp.output.chart import GROUPS, bars_of
from capp.output.checks import check_lines
from capp.output.families import families_of
from capp.output.harm import verdict_of
from capp.output.index import PlanIndex, tool_numbers, tools_of
from capp.output.marked_drawing import marked_sheets
from capp.output.notices import notices_of
from capp.output.templates import environment
from capp.output.units import Units
from capp.output.work_frames import placed_holes, work_planes
from capp.plans.document import Json

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w-]+\.js)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async )?(?:function|class|const) (\w+))", re.MULTILINE)
_FOR_SCRIPTS = ("part", "features", "precedence", "tree", "datums", "setups", "unmachined", "drawing", "likely_threads")


def report_html(plan: Json, scene: Json, job: Json, units: Units, drawing_pictures: Sequence[bytes] = ()) -> str:
    """`plan` is plan.json, `scene` holds its meshes, and `job` is what the page's job file starts from."""
    index = PlanIndex(plan)
    checks = check_lines(index, units)
    page_data = {
        "plan": {key: plan[key] for key in _FOR_SCRIPTS},
        "scene": scene,
        "job": job,
        "reasons": words.PRECEDENCE_REASONS,
    }
    return (
        environment()
        .get_template("report.html")
        .render(
            plan=plan,
            index=index,
            job_name=job["name"],
            units=units,
            notices=notices_of(index, units),
            families=families_of(index),
            checks=checks,
            harm=verdict_of(index, units),
            sheets=marked_sheets(index, drawing_pictures, checks, units),
            bars=bars_of(plan["route"]),
            numbers=tool_numbers(plan),
            planes={setup["id"]: work_planes(setup) for setup in plan["setups"]},
            data=_script_json(page_data),
            cost_groups=GROUPS,
            placed_holes=placed_holes,
            script=_script,
            setups_in_words=words.setups_in_words,
            style=_style,
            tools_of=tools_of,
            verdict=words.verdict,
        )
    )


def _style(name: str) -> Markup:
    return Markup((data_folder("reports") / "styles" / name).read_text("utf-8"))


def _script(entry: str) -> Markup:
    """A module and all that it imports as one script, each in a scope of its own. A page on disk can import none."""
    bundled: dict[str, str] = {}

    def add(name: str) -> None:
        source = (data_folder("reports") / "scripts" / name).read_text("utf-8")
        for needed in _IMPORT.findall(source):
            if needed not in bundled:
                add(needed)
        body = _IMPORT.sub(lambda line: f'const {line[0][7:].partition(" from ")[0]} = modules["{line[1]}"];\n', source)
        exported = ", ".join(exported for _, exported in _EXPORT.findall(body))
        body = _EXPORT.sub(r"\1", body)
        bundled[name] = f'modules["{name}"] = (() => {{\n{body}return {{ {exported} }};\n}})();\n'

    add(entry)
    return Markup("const modules = {};\n" + "".join(bundled.values()))


def _script_json(value: Json) -> Markup:
    """Without "<", no text of a user's can end the script element."""
    return Markup(json.dumps(value, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c"))
