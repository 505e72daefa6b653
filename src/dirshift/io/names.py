from .base.names import MissingColumn, free_name  # noqa: F401
