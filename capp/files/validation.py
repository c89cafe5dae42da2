"""Checking a document against a pydantic model, with one message that points at a line."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, ValidationError

from capp.errors import InputError
from capp.files.documents import Document, Model, plain_key
from capp.files.nearest import unknown
from capp.files.yaml_values import Keys


def validated(document: Document, model: type[Model], keys: Keys) -> Model:
    value: Any = document.data
    for key in keys:
        value = value[key]
    value = _respelt(value, model, document, keys)
    try:
        return model.model_validate(value)
    except ValidationError as error:
        problem = error.errors(include_url=False)[0]
        raise document.error((*keys, *_present(problem["loc"], value)), _cause(problem)) from None
    except InputError as error:
        if error.file:
            raise
        raise document.error(keys, error.cause) from None


def _respelt(value: Any, annotation: Any, document: Document, keys: Keys) -> Any:
    """The value with its keys and fixed words spelt as the model spells them."""
    options = list(_options(annotation))
    if isinstance(value, dict):
        return _respelt_mapping(value, options, document, keys)
    if isinstance(value, list):
        items = next((get_args(option)[0] for option in options if get_origin(option) in (list, tuple)), Any)
        return [_respelt(item, items, document, (*keys, index)) for index, item in enumerate(value)]
    if isinstance(value, int | float) and not isinstance(value, bool) and options == [str]:
        return str(value)
    if isinstance(value, str) and options and all(get_origin(option) is Literal for option in options):
        words = [word for option in options for word in get_args(option) if isinstance(word, str)]
        match = value if value in words else {plain_key(word): word for word in words}.get(plain_key(value))
        if words and match is None:
            raise document.error(keys, unknown("value", value, words))
        return match or value
    return value


def _respelt_mapping(value: dict[str, Any], options: list[Any], document: Document, keys: Keys) -> dict[str, Any]:
    models = [option for option in options if isinstance(option, type) and issubclass(option, BaseModel)]
    mappings = [option for option in options if get_origin(option) in (dict, Mapping)]
    if mappings or not models:
        items = get_args(mappings[0])[1] if mappings and not models else Any
        return {key: _respelt(item, items, document, (*keys, key)) for key, item in value.items()}
    fields: dict[str, Any] = {}
    for model in models:
        for name, field in model.model_fields.items():
            spelling = field.alias or name
            fields[spelling] = Union[fields.get(spelling, field.annotation), field.annotation]  # noqa: UP007
    spellings = {plain_key(name): name for name in fields}
    closed = all(model.model_config.get("extra") != "allow" for model in models)
    respelt: dict[str, Any] = {}
    for key, item in value.items():
        name = key if key in fields else spellings.get(plain_key(key), key)
        if name in respelt:
            raise document.error((*keys, key), f"{name!r} is given twice")
        if plain_key(name) == "version" and name not in fields and not keys:
            continue
        if name not in fields and closed:
            raise document.error((*keys, key), _unknown_key(key, item, list(fields)))
        respelt[name] = _respelt(item, fields.get(name, Any), document, (*keys, key))
    return respelt


def _unknown_key(key: str, item: Any, known: list[str]) -> str:
    if key[:1].isdigit() and item is None:
        return "inside braces a comma ends a value; write a decimal point, or put the number in quotes"
    return unknown("key", key, known)


def _options(annotation: Any) -> Iterator[Any]:
    if get_origin(annotation) is Annotated:
        yield from _options(get_args(annotation)[0])
    elif get_origin(annotation) in (Union, UnionType):
        for member in get_args(annotation):
            yield from _options(member)
    elif annotation is not NoneType:
        yield annotation


def _present(location: Keys, value: Any) -> Keys:
    """Pydantic's location without its names for union members and validators."""
    keys = []
    for key in location:
        in_list = isinstance(value, list) and isinstance(key, int) and key < len(value)
        if in_list or (isinstance(value, dict) and key in value):
            keys.append(key)
            value = value[key]
    return tuple(keys)


def _cause(problem: Mapping[str, Any]) -> str:
    if problem["type"] == "missing":
        return f"{problem['loc'][-1]!r} is missing"
    if problem["type"] in ("model_type", "dict_type"):
        return "expected `key: value` entries"
    if problem["type"] in ("tuple_type", "list_type"):
        return "expected a list"
    if problem["type"] == "value_error":
        return problem["msg"].removeprefix("Value error, ")
    return f"{problem['msg'].replace('Input should', 'should')}, not {problem['input']!r:.60}"
