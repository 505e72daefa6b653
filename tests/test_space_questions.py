"""No algorithm asks whether data is axial or a product, in any words. It asks the space for what it needs.

This reads the code's syntax. `spaces/test_subclass.py` shows the same by behaviour, on a space with four images.
"""

import ast
import re
from pathlib import Path

import pytest

import dirshift

PACKAGE = Path(dirshift.__file__).parent
# Spaces answer the questions. The layers above the algorithms read, store, draw and simulate particular kinds of data.
# The classical statistics have definitions of their own for axes.
NO_ALGORITHMS = ("spaces", "estimators", "io", "plot", "cli", "study", "stats")
# The lines that may ask, in each file. All concern choosing a length for each factor, which one factor does not need.
EXCEPTIONS = {
    "bandwidth/cross_validation.py": 1,  # a search in several variables, in place of Brent's method
    "kde/sample.py": 1,  # a sample with one factor is its own marginal
    "mixture/families.py": 1,  # apart from this one, which gives axes Watson's distribution
    "multiscale/factor_scale.py": 1,  # and has no scale to search for,
    "multiscale/fit.py": 1,  # or to report
}

ANSWERS = {"axial", "PRODUCT"}  # attributes that answer the question outright
COUNTS = {"image_count"}  # those that answer it when they are compared
COLLECTIONS = {"images", "all_images", "factors", "blocks"}  # and those whose length does
CLASSES = {"Sphere", "Line", "Product"}


def name_of(node):
    node = node.func if isinstance(node, ast.Call) else node
    return getattr(node, "attr", getattr(node, "id", None))


def is_count(node, aliases):
    """Tell whether an expression is the number of images or of factors, or is worked out from that alone."""
    if isinstance(node, ast.BinOp):
        sides = [side for side in (node.left, node.right) if not isinstance(side, ast.Constant)]
        return len(sides) == 1 and is_count(sides[0], aliases)
    if isinstance(node, ast.Call) and name_of(node) == "len":
        return isinstance(node.args[0], ast.Attribute | ast.Call) and name_of(node.args[0]) in COLLECTIONS
    return name_of(node) in COUNTS or (isinstance(node, ast.Name) and node.id in aliases)


def is_question(node, aliases):
    match node:
        case ast.Attribute(attr=name) | ast.Constant(value=str(name)):
            return name in ANSWERS
        case ast.Compare(left=left, comparators=others):
            return any(
                is_count(side, aliases) or name_of(side) in {"factors", "all_images"} | CLASSES
                for side in (left, *others)
            )
        case ast.If(test=test) | ast.IfExp(test=test) | ast.While(test=test) | ast.UnaryOp(ast.Not(), test):
            return is_count(test, aliases) or name_of(test) == "axial"
        case ast.Call(func=ast.Name("isinstance"), args=[_, classes]):
            return any(name_of(part) in CLASSES for part in ast.walk(classes))
    return False


def questions(source):
    """Return the numbers of the lines that ask."""
    nodes = list(ast.walk(ast.parse(source)))
    assignments = [node for node in nodes if isinstance(node, ast.Assign) and is_count(node.value, set())]
    aliases = {name_of(target) for node in assignments for target in node.targets}
    return sorted({node.lineno for node in nodes if is_question(node, aliases)})


@pytest.mark.parametrize(
    "source",
    [
        "if space.axial: pass",
        "x = 2 if axial else 1",
        "flag = getattr(space, 'axial', False)",
        "has_images = data.space.image_count > 1",
        "count = space.image_count\nif count == 2: pass",
        "if space.image_count - 1: pass",
        "twice = len(space.images(X)) != 1",
        "same = space.all_images(X) is X",
        "several = len(space.factors) > 1",
        "alone = space.factors == (space,)",
        "if space.kind is Kind.PRODUCT: pass",
        "STEPS = {Kind.PRODUCT: f}",
        "isinstance(space, Line | Product)",
        "type(space) is Sphere",
        "space == Sphere(q)",
    ],
)
def test_a_question_is_seen_in_other_words(source):
    assert questions(source)


@pytest.mark.parametrize(
    "source", ["w / space.image_count", "for image in space.images(X): pass", "prepare(X, axial=axial)"]
)
def test_using_a_space_is_no_question(source):
    assert not questions(source)


def test_no_algorithm_asks():
    paths = [path.relative_to(PACKAGE) for path in PACKAGE.rglob("*.py")]
    asking = {path.as_posix(): questions((PACKAGE / path).read_text()) for path in paths}
    asking = {name: lines for name, lines in asking.items() if lines and not name.startswith(NO_ALGORITHMS)}
    assert {name: len(lines) for name, lines in asking.items()} == EXCEPTIONS, asking


def test_no_other_layer_asks_about_images():
    """They pass the option `axial` on, and draw each image of a point. Baselines have formulas of their own."""
    about_images = re.compile(r"image|\b(if|and|or|not) [\w.]*axial\b")
    with_formulas = [*PACKAGE.glob("spaces/*.py"), *PACKAGE.glob("stats/*.py"), PACKAGE / "study/axes.py"]
    with_formulas += [PACKAGE / "mixture/families.py", PACKAGE / "cli/compare.py"]  # which cannot flip axes
    for path in set(PACKAGE.rglob("*.py")) - set(with_formulas):
        lines = path.read_text().splitlines()
        assert not [number for number in questions(path.read_text()) if about_images.search(lines[number - 1])], path
