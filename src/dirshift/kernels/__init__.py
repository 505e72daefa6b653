"""Kernels: profiles L(r) with r = (1 - x.y) / h^2, their normalising constants, and the registry that names them."""

from .kernel import Kernel as Kernel
from .registry import VON_MISES as VON_MISES
from .registry import get as get
from .registry import names, register

__all__ = ["names", "register"]
