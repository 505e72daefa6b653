import textwrap
from pathlib import Path

import pytest
import yaml

from scripts import dependencies, settings
from scripts.configuration import ROOT
from tests._base.hiding import IMPORT_HIDE
from tests.helpers import python


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"bandwidth": [0.1]}, "experiments.mine: unknown key 'bandwidth'; did you mean 'bandwidths'"),
        ({"bandwidths": ["stabel"]}, "unknown value 'stabel'; did you mean 'stable'"),
        ({"kernel": "biwieght"}, "unknown kernel 'biwieght'; did you mean 'biweight'"),
        ({"repetitions": 0}, "mine.repetitions: 0 is less"),
        ({"source": {"mixture": {"angles": [0], "kapas": 1}, "n": 5}}, "unknown key 'kapas'"),
        ({"source": {"mixture": {"angles": [0], "kappas": [1, 2]}, "n": 5}}, "kappas must be one number or 1"),
        ({"source": {"file": "nowhere.csv"}}, "no file 'nowhere.csv'"),
        ({"source": {"file": "a.csv", "weights": "magg"}}, "no column 'magg'"),
    ],
)
def test_typos_are_named(entry, message, tmp_path):
    (tmp_path / "a.csv").write_text("lon,lat,mag\n10,20,3\n")
    mine = {"source": {"mixture": {"angles": [0], "kappas": 1}, "n": 5}} | entry
    with pytest.raises(ValueError, match=message):
        plan_with(yaml.safe_dump({"mine": mine}), tmp_path)


def plan_with(experiments, folder):
    path = folder / "own.yaml"
    path.write_text("experiments:\n" + textwrap.indent(experiments, "  "))
    return settings.make_plan(yaml.safe_load(path.read_text()), [path], thorough=True)


@pytest.mark.parametrize("name", ["2024", "2024_01", "007", "off", "1e5"])
def test_names_and_numbers_are_read_as_they_were_meant(name, tmp_path):
    text = f"""
{name}:
  source: {{mixture: {{angles: [1e1], kappas: 1e2}}, n: 1e3}}
  bandwidths: [1e-1, 2E-2, rot]
  significance: 5e-2
again: {{like: {name}}}
"""
    plan = plan_with(text, tmp_path)
    assert list(plan.users) == [name, "again"]
    assert plan.experiments[name].spec["bandwidths"] == [0.1, 0.02, "rot"]
    assert plan.experiments[name].spec["significance"] == 0.05
    assert plan.experiments["again"].cells[0].samples["source"] == {
        "mixture": {"angles": [10], "kappas": 100},
        "n": 1000,
    }


@pytest.mark.parametrize("task", ["fit", "experiment", "verdicts", "report", "theory.modes", "figures.experiment"])
@pytest.mark.slow
def test_a_rule_lists_every_script_that_its_task_loads(task):
    code = f"import sys, scripts.__main__, scripts.task, scripts.{task}\n"
    code += "print(*(m.__file__ for name, m in sys.modules.items() if name.startswith('scripts')), sep='\\n')"
    assert set(map(Path, python(code, PYTHONPATH=str(ROOT)).splitlines())) <= set(dependencies.scripts_of(task))
    assert ROOT / "scripts/theory/uniform.py" not in dependencies.scripts_of(task)


@pytest.mark.slow
def test_the_rules_do_without_snakemakes_undocumented_attributes(snakemake):
    """Both the name 007 and the path of the data depend on knowing the configuration file."""
    Path("study").mkdir()
    Path("study/points.csv").write_text("lon,lat\n10,20\n")
    Path("study/own.yaml").write_text("experiments:\n  007: {source: {file: points.csv}}")
    code = """
import sys, snakemake.cli, snakemake.workflow
hide(snakemake.workflow.Workflow, "configfiles")
hide(snakemake.workflow.Workflow, "is_main_process")
sys.argv[1:] = "--dry-run run_007 --configfile study/own.yaml --cores 1".split()
sys.stderr = sys.stdout
snakemake.cli.main()
"""
    assert "study/points.csv" in python(IMPORT_HIDE + code)
