"""The unit of angle that a header states, if it is not plain degrees, radians or hours."""

import math
import re

_DEGREES = r"(of )?(a )?(deg(ree)?s?|°|º)( true| t)?"
# A full turn in each multiple of a degree. Results are given in degrees.
_SCALED_DEGREES = {
    rf"(10'?s?|tens|x ?10) ?{_DEGREES}|de[ck]adeg(ree)?s?|0?[01] ?- ?36|36 ?(pt|points?)": 36.0,
    rf"(tenths?|0?[.,]1|1/10) ?{_DEGREES}|decideg(ree)?s?|{_DEGREES} ?[x*] ?10": 3600.0,
    rf"(hundredths?|0?[.,]01|1/100) ?{_DEGREES}|(centi|c)deg(ree)?s?|{_DEGREES} ?[x*] ?100": 36e3,
    r"(milli|m)deg(ree)?s?": 36e4,
    rf"microdeg(ree)?s?|e6|1e-6 ?{_DEGREES}": 36e7,
    rf"e7|1e-7 ?{_DEGREES}": 36e8,
}
SCALED_TURNS = frozenset(_SCALED_DEGREES.values())
# A full turn in each other unit. "Grad" is not among them: it is German for degrees.
_OTHER_UNITS = {
    r"gons?|grads|gradians?|neugrad": 400.0,
    r"arc ?min(ute)?s?": 360.0 * 60,
    r"arc ?sec(ond)?s?": 360.0 * 3600,
    r"mrad|milliradians?": 2000 * math.pi,
    r"turns?|revs?|revolutions?|cycles?": 1.0,
    r"semicircles?": 2.0**32,
}
# Units of which a full turn has no one number.
_OPEN_UNITS = re.compile(
    r"mils?|strich|(compass )?points?|pts?|sectors?|octants?|sextants?|codes?|bins?|steps|ticks|counts|brads?|bams?"
    r"|deg(rees)? ?/ ?10"
)
_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")
# Outside brackets, a word such as "turn" may mean anything. These endings of a name are sure.
_ENDINGS = re.compile(
    r"(?:(?<=[_ ])(?:gon|grads|(?:ten|tenth)s[_ ](?:of[_ ])?deg\w*)|(?:(?<=itude)|(?<=lat|lon|lng))_?e[67])$"
)
# Words in brackets that are a usual unit, or that tell of a frame or a sense and so are no unit.
_FAMILIAR = re.compile(
    r"deg\w*|º|град\w*|度|dd|dms|decimal|grad[oi]?s?|graus|graden|grader|rad(ian)?s?|h|hrs?|hours?|[nt]|tn|north|true|mag"
    r"|magnetic|grid|compass|azimuth|bearing|from|to|towards|cw|ccw|clockwise|rhr|mean|avg|average|vector|raw|corrected"
)


def turn_in_header(name: str, unit_cell: str) -> float | None:
    """Return a full turn in the unit that a column's name or its unit states, if that is one of these."""
    remarks = _remarks(name, unit_cell)
    units = (_SCALED_DEGREES | _OTHER_UNITS).items()
    return next((turn for pattern, turn in units if any(re.fullmatch(pattern, own) for own in remarks)), None)


def open_unit(name: str, unit_cell: str) -> str | None:
    """Return a unit such as mils, whose size the header does not settle."""
    return next(filter(_OPEN_UNITS.fullmatch, _remarks(name, unit_cell)), None)


def unknown_word(name: str, unit_cell: str) -> str | None:
    """Return a word that stands where a unit would, and that we do not know."""
    return next((word for word in _remarks(name, unit_cell) if word.isalpha() and not _FAMILIAR.fullmatch(word)), None)


def _remarks(name: str, unit_cell: str) -> list[str]:
    texts = *_BRACKETS.findall(name), unit_cell, *_ENDINGS.findall(name.lower().strip())
    return [text.replace("_", " ").strip(" ()[]").lower() for text in texts]
