"""The unit of angle that a header states, if it is not plain degrees, radians or hours."""

import re

# A full turn in each multiple of a degree. Results are given in degrees.
_SCALED_DEGREES = {
    r"(10'?s|tens|x ?10)( of)? ?deg|deca?deg|dekadeg": 36.0,
    r"(tenths?|0?[.,]1|1/10)( of)?( a)? ?(deg|°)|decideg|deg\w* ?[x*] ?10\b": 3600.0,
    r"(hundredths?|0?[.,]01|1/100)( of)?( a)? ?(deg|°)|centideg|cdeg|deg\w* ?[x*] ?100\b": 36e3,
    r"millideg|mdeg": 36e4,
    r"microdeg|(lat|lon|lng|itude|deg) ?e6\b|1e-6 ?deg": 36e7,
    r"(lat|lon|lng|itude|deg) ?e7\b|1e-7 ?deg": 36e8,
}
SCALED_TURNS = frozenset(_SCALED_DEGREES.values())
# A full turn in each other unit. "Grad" is not among them: it is German for degrees.
_OTHER_UNITS = {
    r"gons?|grads|gradians?|neugrad": 400.0,
    r"arc ?min(ute)?s?": 360.0 * 60,
    r"arc ?sec(ond)?s?": 360.0 * 3600,
    r"turns?|revs?|revolutions?|cycles?": 1.0,
    r"semicircles?": 2.0**32,
}
_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")
# Words in brackets that are a usual unit, or that tell of a frame or a sense and so are no unit.
_FAMILIAR = re.compile(
    r"deg\w*|dd|dms|hms|decimal|grad[oi]?s?|graus|graden|grader|rad(ian)?s?|h|hrs?|hours?|[nsewtxyz]|north|south|east"
    r"|west|true|mag|magnetic|grid|from|to|towards|cw|ccw|clockwise|rhr|icrs|wgs|gps|geo\w*|gal\w*|ecl\w*|utc|gmt|local"
    r"|mean|avg|average|min|max|vector|raw|corrected|obs\w*|est\w*|calc\w*|approx|optional|start|end"
)


def stated_turn(name: str, unit_cell: str) -> float | None:
    """Return a full turn in the unit that a column's name or its unit states, if that is one of these."""
    text = f"{name} [{unit_cell}]".lower().replace("_", " ")
    scaled = (turn for pattern, turn in _SCALED_DEGREES.items() if re.search(pattern, text))
    # Outside brackets, such a word may be anything, as in "turn angle". Only gon is sure.
    remarks = [*_remarks(name, unit_cell), *re.findall(r"(?<= )gon\b", text)]
    others = (turn for pattern, turn in _OTHER_UNITS.items() if any(re.fullmatch(pattern, own) for own in remarks))
    return next(scaled, None) or next(others, None)


def unknown_unit(name: str, unit_cell: str) -> str | None:
    """Return a word that stands where a unit would, and that we do not know."""
    return next((word for word in _remarks(name, unit_cell) if word.isalpha() and not _FAMILIAR.fullmatch(word)), None)


def _remarks(name: str, unit_cell: str) -> list[str]:
    return [text.strip(" ()[]").lower() for text in (*_BRACKETS.findall(name), unit_cell)]
