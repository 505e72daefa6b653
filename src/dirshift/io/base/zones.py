"""Time zones by their abbreviations."""

# Hours east of Greenwich.
_UNIVERSAL = {"Z": 0, "UTC": 0, "UT": 0, "GMT": 0}
_AMERICAN = {
    "HST": -10,
    "AKST": -9,
    "AKDT": -8,
    "PST": -8,
    "PDT": -7,
    "MST": -7,
    "MDT": -6,
    "CDT": -5,
    "EST": -5,
    "EDT": -4,
    "ADT": -3,
}
_EUROPEAN = {"WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3, "MSK": 3}
_OTHERS = {
    "SAST": 2,
    "WIB": 7,
    "HKT": 8,
    "SGT": 8,
    "PHT": 8,
    "AWST": 8,
    "JST": 9,
    "KST": 9,
    "ACST": 9.5,
    "ACDT": 10.5,
    "AEST": 10,
    "AEDT": 11,
    "NZST": 12,
    "NZDT": 13,
}
_HOURS = _UNIVERSAL | _AMERICAN | _EUROPEAN | _OTHERS
# CST is China's too, and so on. Such a name counts only beside one of these others. Alone, it gives no zone.
_AMBIGUOUS = {"CST": (-6, set(_AMERICAN)), "AST": (-4, set(_AMERICAN)), "BST": (1, {"GMT"}), "IST": (1, {"GMT"})}
NAMES = (*_HOURS, *_AMBIGUOUS)


def minutes_of_names(present: set[str]) -> dict[str, float]:
    """Return the minutes east of Greenwich of the names that are clear, in a column that has those `present`."""
    settled = {name: hours for name, (hours, companions) in _AMBIGUOUS.items() if present & companions}
    return {name: 60 * hours for name, hours in (_HOURS | settled).items()}
