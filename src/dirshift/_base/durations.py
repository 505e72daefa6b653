"""Units of time, as users spell them. A bare "m" is none: it could be minutes, months or metres."""

_SPELLINGS = {
    1 / 86_400_000: ("ms",),
    1 / 86_400: ("s", "sec", "second", "seconds"),
    1 / 1440: ("min", "minute", "minutes"),
    1 / 24: ("h", "hr", "hour", "hours"),
    1.0: ("d", "day", "days"),
    7.0: ("w", "week", "weeks"),
    365.25: ("y", "yr", "year", "years"),
}
DAYS_PER_UNIT = {spelling: days for days, spellings in _SPELLINGS.items() for spelling in spellings}
