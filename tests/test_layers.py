import inspect
import re
from functools import reduce
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import dirshift
from dirshift.bandwidth import SELECTORS
from dirshift.cli import arguments
from dirshift.engines import ENGINE_NAMES
from dirshift.io.base.times import PERIODS
from dirshift.io.conventions.form import UNITS
from dirshift.stats import _two_sample, _uniformity
from scripts.configuration import shipped
from scripts.methods import METHODS, METHODS_WITHOUT_BANDWIDTH
from tests.helpers import python
from tests.release import surface


def test_import_is_light():
    loaded = python(
        "import sys, dirshift; dirshift.select_bandwidth([[1, 0], [0.8, 0.6]]); print(*sys.modules)"
    ).split()
    assert not {"sklearn", "matplotlib", "cartopy", "pandas"} & set(loaded)


def test_the_command_and_the_schema_know_every_name():
    entry = shipped("schema.yaml")["$defs"]["experiments"]["additionalProperties"]["properties"]
    assert list(arguments.SELECTORS) == list(SELECTORS) == entry["bandwidths"]["items"]["then"]["enum"]
    assert list(arguments.KERNELS) == python("from dirshift import kernels; print(*kernels.names())").split()
    assert (arguments.UNITS, list(arguments.CYCLES)) == (UNITS, list(PERIODS))
    assert (list(arguments.UNIFORMITY_TESTS), arguments.TWO_SAMPLE_TESTS) == (
        list(_uniformity.TESTS),
        _two_sample.METHODS,
    )
    assert list(arguments.ENGINES) == list(ENGINE_NAMES) == entry["engine"]["enum"]
    assert [*METHODS, *METHODS_WITHOUT_BANDWIDTH] == shipped("schema.yaml")["$defs"]["method"]["enum"]


def library_files(*excluded):
    package = Path(dirshift.__file__).parent
    return [path for path in package.rglob("*.py") if path.relative_to(package).parts[0] not in excluded]


def test_nothing_below_the_command_names_a_flag():
    assert not [path.name for path in library_files("cli") if re.search(r"(?<![\w-])--[a-z]{2}", path.read_text())]


def test_no_files_import_each_other_in_a_circle():
    """grimp also sees the imports inside functions, and those for type checkers."""
    graph = pytest.importorskip("grimp").build_graph("dirshift", cache_dir=None)
    # The top level only loads its public names on demand. `from . import x` is counted as an import of x.
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules - {"dirshift"}}
    assert len(list(TopologicalSorter(imports).static_order())) >= len(imports) > 100  # a circle raises CycleError


def test_the_reference_imports_nothing_of_ours():
    assert not re.search(r"^\s*(from \.|(from|import) dirshift)", inspect.getsource(dirshift.reference), re.M)


@pytest.mark.parametrize("name", [name for name, parameters in surface.signatures().items() if parameters])
def test_every_public_parameter_is_described(name):
    value = reduce(getattr, name.split("."), dirshift)
    described = re.findall(r"^([*\w, ]+?)(?: : .*)?\n {4}\S", inspect.getdoc(value), re.M)
    assert set(inspect.signature(value).parameters) - {"self"} <= set(re.findall(r"\w+", " ".join(described)))
