from .base.times import MINUTES_PER_DAY  # noqa: F401
