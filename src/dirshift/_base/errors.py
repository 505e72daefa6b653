"""Errors and warnings.

A message is a sequence of text and `Option`s. The library spells an option as a keyword argument, and the command
spells it as a flag, so no message has to know who is calling.
"""

import sys
import warnings
from collections.abc import Callable, Iterable
from string import Formatter
from typing import Any, NamedTuple


class Option(NamedTuple):
    """An option that a message mentions, with a value to suggest if there is one."""

    name: str
    value: Any = None


Part = str | Option


def as_keyword(option: Option) -> str:
    """Spell an option as a Python program gives it."""
    return option.name if option.value is None else f"{option.name}={option.value!r}"


def mentioning(template: str, **values: Any) -> list[Part]:
    """Turn fixed text into parts, with an option for each {name}. Users' text must be a part of its own."""
    parts: list[Part] = []
    for text, name, _, _ in Formatter().parse(template):
        parts += [text, Option(name, values.get(name))] if name else [text]
    return parts


def separated(phrases: Iterable[Iterable[Part]], separator: str) -> list[Part]:
    """Join phrases into the parts of one message, as `str.join` does for text."""
    return [part for phrase in phrases for part in (separator, *phrase)][1:]


def listed(numbers: Any) -> str:
    """Write one number, or several with commas between them, to three digits."""
    return ", ".join(f"{number:.3g}" for number in (numbers if isinstance(numbers, Iterable) else [numbers]))


def spelled(parts: Iterable[Part], spell: Callable[[Option], str]) -> str:
    """Return the text of a message, with each option written by `spell`."""
    return "".join(spell(part) if isinstance(part, Option) else str(part) for part in parts)


class Message(Exception):
    """An error or warning whose text may mention options."""

    def __init__(self, *parts: Part) -> None:
        self.parts = parts
        super().__init__(spelled(parts, as_keyword))


class InputError(Message, ValueError):
    """Data or options that cannot be used."""


class DirshiftWarning(Message, UserWarning):
    """A result that deserves a second look, or a job that will take long."""


def warn(*parts: Part) -> None:
    """Issue a `DirshiftWarning` at the line that called into this package."""
    frame: Any = sys._getframe()
    level = 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("dirshift."):
        frame = frame.f_back
        level += 1
    warnings.warn(DirshiftWarning(*parts), stacklevel=level)


def describe(error: BaseException, spell: Callable[[Option], str] = as_keyword) -> str:
    """Return a line that names the cause of an error or warning. Some exceptions carry no text of their own."""
    if isinstance(error, Message):
        return spelled(error.parts, spell)
    if isinstance(error, MemoryError):
        return f"out of memory ({error})" if str(error) else "out of memory"
    return str(error) or type(error).__name__
