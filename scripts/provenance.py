"""What a result was made with: the commit, the versions, the configuration, the plug-ins and the data."""

import json
import platform
import subprocess
from importlib import metadata
from pathlib import Path
from typing import Any

import dirshift

from .configuration import ROOT
from .data import sha256

PACKAGES = ("numpy", "scipy", "numba", "llvmlite", "pandas", "scikit-learn", "matplotlib", "cartopy", "snakemake")
CODE = ("Snakefile", "config", "rules", "scripts", "src")


def _git(*words: str) -> str | None:
    """Return git's answer, or None if the project is no clone or there is no git."""
    if not (ROOT / ".git").exists():
        return None
    try:
        return subprocess.run(["git", *words], cwd=ROOT, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return None


def _versions(modules: list[str]) -> dict[str, str]:
    """Return the versions of our own dependencies, and of the packages that hold these top-level modules."""
    packages = metadata.packages_distributions() if set(modules) - {"dirshift", "sklearn"} else {}  # which is slow
    others = [package for module in modules for package in packages.get(module, [])]
    versions = {"python": platform.python_version(), "dirshift": dirshift.__version__}
    return versions | {name: metadata.version(name) for name in (*PACKAGES, *others) if name not in versions}


def _plugin(path: Path) -> dict[str, str]:
    return {"sha256": sha256(path), "source": path.read_text(encoding="utf-8", errors="replace")}


def write(facts: dict[str, Any], path: Path) -> None:
    """The facts may name `files` and `modules`, which are looked up. Any others are written as they are."""
    files = {name: Path(name) for name in facts.get("files", [])}
    changes = _git("status", "--porcelain", "--", *CODE)
    record = {
        "commit": _git("rev-parse", "HEAD"),
        "has_uncommitted_changes": None if changes is None else bool(changes),
        "versions": _versions(facts.get("modules", [])),
        "machine": platform.platform(),
        "data": {name: sha256(file) for name, file in files.items() if file.suffix != ".py"},
        **{key: value for key, value in facts.items() if key not in ("files", "modules")},
        "plugins": {name: _plugin(file) for name, file in files.items() if file.suffix == ".py"},
    }
    path.write_text(json.dumps(record, indent=2) + "\n")
