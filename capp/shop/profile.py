"""Loading a shop: the packaged one, changed by a shop file and by the shop's own tool libraries.

The readers of users' files are imported late, so that planning with the packaged shop does not pay for them.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal

from capp.errors import InputError
from capp.files.data import data_folder
from capp.files.documents import Document, plain_key, read_yaml, validate
from capp.files.nearest import unknown
from capp.shop.catalogue import packaged_shop
from capp.shop.resources import Tool
from capp.shop.shop import Shop

MAX_EXTENDS = 8


def load_shop(path: Path | None = None, tools: Sequence[Path] = ()) -> Shop:
    """`path` is a shop file, or the name of a packaged profile. `tools` are tool libraries."""
    shop, libraries = _from_file(_located(Path(path), Path()), ()) if path else (packaged_shop(), [])
    libraries += map(Path, tools)
    if libraries:
        shop = _with_libraries(shop, libraries)
    if not shop.tools:
        raise InputError("no tools would be left", path)
    return shop


def _located(name: Path, folder: Path) -> Path:
    if name.suffix or len(name.parts) != 1 or os.path.isfile(folder / name):  # noqa: PTH113 (it never raises)
        return folder / name
    profiles = {path.stem: path for path in sorted((data_folder("configs") / "shops").glob("*.yaml"))}
    if plain_key(str(name)) not in profiles:
        raise InputError(f"no such file, and an {unknown('shop profile', str(name), profiles)}")
    return profiles[plain_key(str(name))]


def _from_file(path: Path, extended_by: tuple[Path, ...]) -> tuple[Shop, list[Path]]:
    """The shop, and the tool libraries that it names."""
    from capp.shop.changes import changed_shop
    from capp.shop.shop_file import ShopFile

    document = read_yaml(path)
    stated = validate(document, ShopFile).model_dump(exclude_none=True)
    libraries: list[Path] = []
    shop = packaged_shop()
    if "extends" in stated:
        chain = (*extended_by, path.resolve())
        if chain[-1] in extended_by or len(chain) > MAX_EXTENDS:
            raise document.error(("extends",), f"the files extend each other in a circle, or over {MAX_EXTENDS} deep")
        try:
            base = _located(_portable(stated["extends"]), path.parent)
        except InputError as error:
            raise document.error(("extends",), error.cause) from None
        shop, libraries = _from_file(base, chain)
    shop = replace(
        changed_shop(shop, stated, document),
        rule_files=(*shop.rule_files, *_paths(document, stated, "rule_files", "file")),
        feature_folders=(*shop.feature_folders, *_paths(document, stated, "feature_folders", "folder")),
    )
    inherited = [] if "tools" in stated.get("replace", ()) else libraries
    return shop, inherited + _paths(document, stated, "tool_libraries", "file")


def _paths(document: Document, stated: dict[str, list[str]], key: str, kind: Literal["file", "folder"]) -> list[Path]:
    paths = [document.path.parent.absolute() / _portable(text) for text in stated.get(key, ())]
    for index, path in enumerate(paths):
        if not (os.path.isfile if kind == "file" else os.path.isdir)(path):
            raise document.error((key, index), f"no such {kind}: {path}")
    return paths


def _portable(text: str) -> Path:
    """A shop file written on Windows also works elsewhere."""
    return Path(text.replace("\\", "/"))


def _with_libraries(shop: Shop, paths: Sequence[Path]) -> Shop:
    """The packaged tools stay on offer, as tools to buy."""
    from capp.shop.libraries.library import read_library, with_distinct_ids

    tools: list[Tool] = []
    warnings = []
    for path in {os.path.realpath(path): path for path in paths}.values():
        library = read_library(path)
        if not library.tools:
            first = library.skipped[0]
            raise InputError(f"none of its entries can be used; {first.name}: {first.reason}", path, first.place)
        if library.skipped:
            count = f"{len(library.skipped)} of {len(library.skipped) + len(library.tools)}"
            warnings.append(f"{path.name}: {count} entries were skipped; `capp tools` lists them with the reasons")
        tools += library.tools
    packaged = set(map(id, packaged_shop().tools))
    tools += [replace(tool, owned=False) if id(tool) in packaged else tool for tool in shop.tools]
    return replace(shop, tools=with_distinct_ids(tools), warnings=tuple(warnings))
