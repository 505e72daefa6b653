"""JSON, one item at a time, so that a large file is never all held as Python objects."""

import json
import re
from collections.abc import Generator, Iterator
from typing import Any

import numpy as np

from ..._base.errors import InputError
from ..base import limits

_SPACE = re.compile(r"[ \t\r\n\x1e]*")  # the last separates the texts of a sequence (RFC 8142)
_AFTER_ITEM = re.compile(r"[ \t\r\n]*([,\]}])[ \t\r\n]*")
_COLON = re.compile(r"[ \t\r\n]*:[ \t\r\n]*")
_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?')
_TOO_DEEP = f"its JSON is nested deeper than the limit of {limits.MAX_NESTING} levels"


class Items:
    """The members of a top-level list or of a "features" list, or else the top-level values themselves.

    After iteration, `containers` holds the other keys of each object that had "features".
    """

    def __init__(self, text: str, decoder: json.JSONDecoder) -> None:
        self.text = text
        self.decoder = decoder
        self.containers: list[dict[str, Any]] = []

    def __iter__(self) -> Iterator[Any]:
        try:
            position = self._skip_space(0)
            is_first = True
            while position < len(self.text):
                position = self._skip_space((yield from self._document(position, is_first)))
                is_first = False
        except json.JSONDecodeError as error:
            raise InputError(f"it is not valid JSON: {error}") from None
        except RecursionError:
            raise InputError(_TOO_DEEP) from None

    def _skip_space(self, position: int) -> int:
        return self._expect(_SPACE, position, "space").end()

    def _expect(self, pattern: re.Pattern[str], position: int, what: str) -> re.Match[str]:
        if not (match := pattern.match(self.text, position)):
            raise json.JSONDecodeError(f"Expecting {what}", self.text, position)
        return match

    def _value(self, position: int) -> tuple[Any, int]:
        value, end = self.decoder.raw_decode(self.text, position)
        if end - position > 2 * limits.MAX_NESTING:
            _check_nesting(self.text[position:end])
        return value, end

    def _document(self, position: int, is_first: bool) -> Generator[Any, None, int]:
        """Yield the items of the value that starts here, and return where it ends."""
        if self.text.startswith("[", position):
            return (yield from self._list(position))
        if is_first and re.compile(r'\{\s*"').match(self.text, position):
            value, end = yield from self._object(position)
        else:  # one of many lines, which is faster to decode whole
            value, end = self._value(position)
        if _is_container(value):
            yield from value.pop("features")
            self.containers.append(value)
        else:
            yield value
        return end

    def _list(self, position: int) -> Generator[Any, None, int]:
        position = self._skip_space(position + 1)
        if self.text.startswith("]", position):
            return position + 1
        is_open = True
        while is_open:
            item, position = self._value(position)
            yield item
            is_open, position = self._after_item(position, "]")
        return position

    def _object(self, position: int) -> Generator[Any, None, tuple[dict[str, Any], int]]:
        """Yield the object's features, and return the rest of it."""
        members: dict[str, Any] = {}
        position = self._skip_space(position + 1)
        is_open = True
        while is_open:
            self._expect(_STRING, position, "a key")
            key, position = self._value(position)
            position = self._expect(_COLON, position, "':'").end()
            if key == "features" and re.compile(r"\[\s*[{\[\]n]").match(self.text, position):
                members[key] = []
                position = yield from self._list(position)
            else:
                members[key], position = self._value(position)
            is_open, position = self._after_item(position, "}")
        return members, position

    def _after_item(self, position: int, closer: str) -> tuple[bool, int]:
        """Return whether another item follows, and where."""
        match = self._expect(_AFTER_ITEM, position, f"',' or '{closer}'")
        if match[1] not in (",", closer):
            raise json.JSONDecodeError(f"Expecting ',' or '{closer}'", self.text, position)
        return match[1] == ",", match.end()


def _is_container(value: Any) -> bool:
    """A record may have "features" too, but as numbers."""
    features = value.get("features") if isinstance(value, dict) else None
    return isinstance(features, list) and all(isinstance(item, dict) for item in features[:1])


def _check_nesting(text: str) -> None:
    if text.count("[") + text.count("{") <= limits.MAX_NESTING:
        return
    characters = np.frombuffer(_STRING.sub("", text).encode(), np.uint8)
    steps = np.isin(characters, list(b"[{")).astype(np.int8) - np.isin(characters, list(b"]}"))
    if np.cumsum(steps[steps != 0]).max(initial=0) > limits.MAX_NESTING:
        raise InputError(_TOO_DEEP)
