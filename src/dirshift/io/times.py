from .base.times import CYCLES, HOURS, MONTHS, PERIODS, WEEKDAYS  # noqa: F401
