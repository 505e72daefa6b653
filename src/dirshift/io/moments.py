from .base.moments import MINUTES_PER_DAY  # noqa: F401
