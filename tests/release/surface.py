"""The public surface of whichever dirshift is imported: names, signatures, flags and configuration keys."""

import argparse
import contextlib
import inspect
from unittest import mock

import dirshift
from dirshift.cli import main

MODULES = ("kernels", "paper", "plot", "reference", "sphere", "stats", "study", "theory", "vmf")
# Values for `space=`. Their methods are not public.
SPACES = ("Line", "Product", "Sphere")


def parameters(function):
    """Return each parameter's name, kind and default."""
    return [
        [parameter.name, parameter.kind.name, None if parameter.default is parameter.empty else repr(parameter.default)]
        for parameter in inspect.signature(function).parameters.values()
    ]


def signatures():
    """Return the parameters of each public function, class and method. Other public names get None."""
    public = {name: getattr(dirshift, name) for name in dirshift.__all__}
    for module in MODULES:
        public |= {
            f"{module}.{name}": getattr(getattr(dirshift, module), name) for name in getattr(dirshift, module).__all__
        }
    found = {f"spaces.{name}": parameters(getattr(dirshift.spaces, name)) for name in SPACES}
    for name, value in public.items():
        is_warning = inspect.isclass(value) and issubclass(value, Warning)
        found[name] = parameters(value) if callable(value) and not is_warning else None
        for method, function in inspect.getmembers(value, inspect.isfunction) if inspect.isclass(value) else ():
            if not method.startswith(("_", "set_")) and function.__module__.startswith("dirshift"):
                found[f"{name}.{method}"] = parameters(function)
    return found


def flags():
    """Return each command's flags, with their defaults, choices and numbers of values."""
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True, side_effect=SystemExit) as parse:  # noqa: SIM117
        with contextlib.suppress(SystemExit):
            main([])
    (commands,) = [action.choices for action in parse.call_args.args[0]._actions if action.dest == "command"]
    return {
        f"{name} {flag}": {"default": action.default, "choices": action.choices, "values": action.nargs}
        for name, parser in commands.items()
        for action in parser._actions
        for flag in action.option_strings
    }


def configuration_keys(schema, path=""):
    """Return the path of each key and each allowed word in a schema."""
    keys = [f"{path}={word}" for word in schema.get("enum", [])]
    for name, part in (schema.get("properties", {}) | schema.get("$defs", {})).items():
        keys += [f"{path}/{name}", *configuration_keys(part, f"{path}/{name}")]
    for keyword in ("additionalProperties", "items", "then", "else"):
        if isinstance(schema.get(keyword), dict):
            keys += configuration_keys(schema[keyword], path)
    return keys
