"""Fills the templates of the pages that stand beside plans: the comparison and a batch's index."""

from __future__ import annotations

import jinja2

from capp.files.data import data_folder


def page(template: str, **values: object) -> str:
    loader = jinja2.FileSystemLoader(data_folder("reports"))
    environment = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    return environment.get_template(template).render(**values) + "\n"
