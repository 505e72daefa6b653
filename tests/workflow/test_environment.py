"""envs/run, with the real pip, on a made-up project whose packages lie in a folder."""

import os
import runpy
import shutil
import subprocess
import sys
import zipfile

import pytest

from scripts.configuration import ROOT

PROJECT = """
[build-system]
requires = []
build-backend = "backend"
backend-path = ["."]

[project]
name = "project"
version = "1"
dependencies = ["core"]
optional-dependencies = {workflow = ["flow"], dev = ["pytest", "rare>=1", "needs_rare", "common"]}
"""
BACKEND = """
import shutil
def build_editable(folder, *_, **__):
    shutil.copy("../wheels/project-1-py3-none-any.whl", folder)
    return "project-1-py3-none-any.whl"
"""
PACKAGES = ("core", "flow", "pytest", "rare", "needs_rare", "common")
LIST_INSTALLED = f"from importlib.util import find_spec; print(*filter(find_spec, {PACKAGES}))"


def write_wheel(folder, name, version, tag="py3-none-any"):
    info = f"{name}-{version}.dist-info"
    requires = "Requires-Dist: rare\n" if name == "needs_rare" else ""
    with zipfile.ZipFile(folder / f"{name}-{version}-{tag}.whl", "w") as wheel:
        wheel.writestr(f"{name}.py", f"VERSION = {version}")
        wheel.writestr(f"{info}/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n{requires}")
        wheel.writestr(f"{info}/WHEEL", f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}\n")
        wheel.writestr(f"{info}/RECORD", "")


def make_project(folder, without_wheel):
    """Return a function that calls envs/run. One package is pinned at a version with a wheel only for Windows."""
    root, wheels = folder / "project", folder / "wheels"
    for path in (root / "envs", root / "src", wheels):
        path.mkdir(parents=True)
    shutil.copy(ROOT / "envs/run", root / "envs")
    (root / "envs/requirements.txt").write_text("# Made up\n" + "".join(f"{name}==1\n" for name in PACKAGES))
    (root / "pyproject.toml").write_text(PROJECT)
    (root / "backend.py").write_text(BACKEND)
    for name in ("project", *PACKAGES):
        write_wheel(wheels, name, 1, "py3-none-win_amd64" if name == without_wheel else "py3-none-any")
        write_wheel(wheels, name, 2)
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("PIP_", "PYTHONPATH"))}
    environment |= {"PIP_CONFIG_FILE": os.devnull, "PIP_NO_INDEX": "1", "PIP_FIND_LINKS": str(wheels)}

    def run(code):
        command = [sys.executable, root / "envs/run", "python", "-c", code]
        return subprocess.run(command, env=environment, cwd=folder, capture_output=True, text=True)

    return run


@pytest.mark.slow
def test_an_optional_package_with_no_wheel_is_named_and_skipped(tmp_path):
    run = make_project(tmp_path, without_wheel="rare")
    first = run(LIST_INSTALLED)
    assert first.stdout.split() == ["core", "flow", "pytest", "common"], first.stderr
    assert "could not install here: rare, needs_rare." in first.stderr
    second = run("import core, common; print(core.VERSION, common.VERSION)")
    assert (second.stdout, second.stderr) == ("1 1\n", "")


@pytest.mark.slow
def test_a_required_package_with_no_wheel_stops_with_the_supported_platforms(tmp_path):
    done = make_project(tmp_path, without_wheel="core")(LIST_INSTALLED)
    assert done.returncode == 1 and not done.stdout and not (tmp_path / "project/.venv/installed").exists()
    assert "core" in done.stderr and "macOS 14 or later on Apple silicon" in done.stderr


@pytest.fixture
def script():
    """Return the global names of envs/run."""
    return runpy.run_path(str(ROOT / "envs/run"))["main"].__globals__


def test_windows_is_sent_to_wsl(script, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match="WSL"):
        patch.setattr(sys, "platform", "win32")
        patch.setattr(sys, "argv", ["run", "pytest"])
        script["main"]()


def test_an_intel_mac_is_told_why(script, monkeypatch):
    script["pip_install"] = lambda *_: "No matching distribution found for numba"
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match="wheels for Intel Macs"):
        patch.setattr(sys, "platform", "darwin")
        patch.setattr("platform.machine", lambda: "x86_64")
        script["install_what_is_available"]()


def test_every_requirement_is_pinned_and_those_with_few_wheels_are_optional(script):
    required, optional = ({*map(script["name_of"], own)} for own in script["required_and_optional"]())
    assert required | optional <= {line.partition("==")[0] for line in script["PINS"].read_text().splitlines()}
    assert {"numba", "snakemake", *script["REQUIRED_TOOLS"]} <= required
    assert {"faiss-cpu", "onnxruntime", "playwright", "pyogrio"} <= optional
