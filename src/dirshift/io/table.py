from .base.table import TEXT, as_text  # noqa: F401
