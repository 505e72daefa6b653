"""The reference pages, from the docstrings and the argument parser."""

import argparse
import inspect
import re
from collections.abc import Iterator
from typing import Any

import pandas as pd
from docstring_parser import DocstringParam, DocstringReturns, DocstringStyle, parse

import dirshift
from dirshift import spaces
from dirshift.cli.arguments import make_parser
from dirshift.io import Catalogue
from dirshift.plot.explorer.page import Page
from dirshift.result import AdaptiveModes, Modes

from .. import markdown
from ..files import Files

MADE_BY = "Made from {} by `snakemake --cores 8 reference`."
MODULES = ("stats", "plot", "vmf", "sphere", "kernels", "reference", "paper", "theory", "study")
# The classes of what public functions return, besides those that have a public name.
RETURNED = (Catalogue, Modes, AdaptiveModes, Page)


def _prose(text: str | None) -> str:
    """Keep Markdown from reading mathematics as markup, and link the manual's pages."""
    parts = re.split(r"(`[^`]*`)", text or "")
    escaped = "".join(part if place % 2 else re.sub(r"([<*\[])", r"\\\1", part) for place, part in enumerate(parts))
    return re.sub(r"docs/([\w/]+\.md)", r"[\g<0>](../\1)", escaped).replace("\\<", "&lt;")


def _one_line(text: str | None) -> str:
    return " ".join(_prose(text).split())


def _signature(name: str, function: Any) -> str:
    own = [parameter for parameter in inspect.signature(function).parameters.values() if parameter.name != "self"]
    bare = inspect.Signature([parameter.replace(annotation=parameter.empty) for parameter in own])
    return f"`{name}{bare}`"


def _described(value: Any) -> Iterator[str]:
    docstring = parse(inspect.getdoc(value) or "", DocstringStyle.NUMPYDOC)
    yield _prose(docstring.description).strip()
    for kind, heading in (("param", "Parameter"), ("attribute", "Attribute")):
        rows = [
            (f"`{entry.arg_name}`", _one_line(entry.type_name), _one_line(entry.description))
            for entry in docstring.meta
            if isinstance(entry, DocstringParam) and entry.args[0] == kind
        ]
        if rows:
            yield markdown.table(pd.DataFrame(rows, columns=[heading, "Type", "Meaning"]))
    for entry in docstring.meta:
        if isinstance(entry, DocstringReturns):
            name = f"`{entry.return_name}`, " if entry.return_name else ""
            yield f"Returns {name}{_one_line(entry.type_name)}. {_one_line(entry.description)}".strip()
    for example in docstring.examples:
        yield "```pycon\n" + "\n".join(filter(None, [example.snippet, example.description])) + "\n```"


def _entry(name: str, value: Any, is_made_by_users: bool = True) -> Iterator[str]:
    if not callable(value):
        return
    yield f"### `{name}`"
    is_warning = inspect.isclass(value) and issubclass(value, Warning)
    if is_made_by_users and not is_warning:
        yield _signature(name, value)
    yield from _described(value)
    if inspect.isclass(value) and not issubclass(value, spaces.Space):  # whose methods are internal
        for method, function in inspect.getmembers(value, inspect.isfunction):
            if not method.startswith(("_", "set_")) and function.__module__.startswith("dirshift"):
                yield f"#### `{name}.{method}`"
                yield _signature(method, function)
                yield from _described(function)


def python_page() -> str:
    public = {"dirshift": {name: getattr(dirshift, name) for name in dirshift.__all__}}
    public["dirshift.spaces"] = {name: getattr(spaces, name) for name in ("Sphere", "Line", "Product")}
    for name in MODULES:
        module = getattr(dirshift, name)
        public[f"dirshift.{name}"] = {
            own: getattr(module, own) for own in module.__all__ if own not in dirshift.__all__ or name == "paper"
        }
    parts = [
        "# Python reference",
        f"{MADE_BY.format('the docstrings')} [The library](../library.md) gives an overview.",
    ]
    for title, values in public.items():
        parts.append(f"## {title}")
        prefix = f"{title.removeprefix('dirshift')}.".lstrip(".")
        parts += [part for name, value in values.items() for part in _entry(prefix + name, value)]
    parts.append("## What they return")
    parts += [part for value in RETURNED for part in _entry(value.__name__, value, is_made_by_users=False)]
    return "\n\n".join(filter(None, parts)) + "\n"


def _option(action: argparse.Action) -> tuple[str, str]:
    values = action.metavar or (f"{{{','.join(action.choices)}}}" if action.choices else action.dest.upper())
    shown = "" if action.nargs == 0 else values if isinstance(values, str) else " ".join(values)
    words = [", ".join(action.option_strings), shown, "..." * (action.nargs == "+")]
    return f"`{' '.join(filter(None, words))}`", _one_line(action.help)


def command_page() -> str:
    parts = [
        "# Command reference",
        f"{MADE_BY.format('the argument parser')} [The command](../command.md) explains the output.",
    ]
    for name, parser in make_parser().commands.items():
        parts += [f"## dirshift {name}", f"`{parser.usage}`: {_one_line(parser.description)}."]
        for title, actions in parser.sections.items():
            if rows := [_option(action) for action in actions]:
                parts.append(markdown.table(pd.DataFrame(rows, columns=[title[0].upper() + title[1:], "Meaning"])))
    return "\n\n".join(parts) + "\n"


def run(settings: None, inputs: Files, outputs: Files) -> None:
    outputs.python.write_text(python_page(), encoding="utf-8")
    outputs.command.write_text(command_page(), encoding="utf-8")
