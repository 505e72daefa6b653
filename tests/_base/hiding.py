"""Takes a private attribute of a dependency away, in a process that was started for one test."""

import sys


def is_ours(frame):
    module = frame.f_globals.get("__name__") or ""
    return module.startswith("dirshift") or frame.f_code.co_filename.endswith(".smk")


def hide(owner, name):
    """Make an attribute of a class, and of its instances, missing for our own code.

    The dependency still needs the attribute, so to us it looks as if a new release had renamed it.
    """
    original = next((vars(base)[name] for base in owner.__mro__ if name in vars(base)), None)

    class Hidden:
        def __get__(self, instance, kind):
            if is_ours(sys._getframe(1)):
                raise AttributeError(name)
            if original is not None:
                return original.__get__(instance, kind)
            return self if instance is None else vars(instance)[name]

        def __set__(self, instance, value):
            vars(instance)[name] = value

    setattr(owner, name, Hidden())


# The first line of a program that calls `hide`.
IMPORT_HIDE = f"import runpy; hide = runpy.run_path({__file__!r})['hide']\n"
