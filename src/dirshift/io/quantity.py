from .conventions.quantity import Quantity  # noqa: F401
