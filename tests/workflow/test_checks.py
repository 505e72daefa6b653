import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from dirshift.kde.estimate import Estimate
from scripts import coverage, reproduction, settings
from scripts.configuration import ROOT, shipped
from scripts.files import Files
from scripts.theory import verify as verify_theory
from scripts.theory.common import Study
from scripts.theory.smoothing import expected
from tests import naive


def test_statuses():
    erratum, rough = {"published": "137", "corrected": "127"}, {"published": "0.54", "tolerance": 0.04}
    cases = [
        ("0.1", 0.14),
        ("4.25", 4.2549),
        (erratum, 127),
        (erratum, 137),
        (rough, 0.57),
        (rough, 0.6),
        ("3", float("nan")),
    ]
    statuses = ["mismatch", "match", "erratum", "mismatch", "statistical", "mismatch", "mismatch"]
    assert [reproduction.compare(*case)[2] for case in cases] == statuses


@pytest.mark.parametrize("q", [1, 2, 3])
def test_quadrature_gives_the_known_smoothed_density(q):
    settings = {
        "q": q,
        "kernel": "von_mises",
        "repetitions": 2,
        "sizes": [],
        "seed": 0,
        "density": {"angles": [0], "kappas": 3},
    }
    study, k = Study(settings, 0), 100
    Y = study.uniform(4)
    lengths = np.linalg.norm(k * Y + 3 * study.truth.means, axis=1)
    known = np.exp(naive.log_vmf_constant(q, k) + naive.log_vmf_constant(q, 3) - naive.log_vmf_constant(q, lengths))
    assert_allclose(expected(study, Y, 0.1)[0], known, rtol=1e-5)


def test_no_tolerance_admits_half_of_a_published_value():
    entries = [entry for section in shipped("published.yaml").values() for entry in section.values()]
    rough = [entry for entry in entries if "tolerance" in entry]
    assert rough and all(entry["tolerance"] < float(entry["published"]) / 2 for entry in rough)


def test_every_predicted_row_of_the_theory_table_can_fail(tmp_path):
    table = pd.read_csv(ROOT / "results" / "theory.csv")
    assert not verify_theory.failures(table)
    for index, row in table[~table["claim"].str.contains("n = 25 ")].iterrows():
        for wrong in (row["predicted"] + max(0.12 * abs(row["predicted"]), 0.06), np.nan):
            spoiled = table.copy()
            spoiled.loc[index, "observed"] = wrong
            (failure,) = verify_theory.failures(spoiled)
            assert failure.startswith(row["claim"])
    spoiled.to_csv(tmp_path / "theory.csv")
    files = Files(table=tmp_path / "theory.csv"), Files(passed=tmp_path / "done")
    with pytest.raises(ValueError, match="the theory does not hold"):
        verify_theory.run({"altered": False}, *files)
    verify_theory.run({"altered": True}, *files)


def test_coverage_uses_the_configured_kernel_and_engine(tmp_path, monkeypatch):
    used = []
    original = Estimate.__init__

    def recording(self, *arguments, **options):
        original(self, *arguments, **options)
        used.append((self.kernel_name, self.engine_name))

    monkeypatch.setattr(Estimate, "__init__", recording)
    source = {"mixture": {"angles": [0, 120], "kappas": 20}, "n": 200}
    entry = {"source": source, "kernel": "biweight", "engine": "fast", "significance": 0.05}
    entry |= {"bandwidths": [0.5], "repetitions": 20}
    spec = settings.make_plan({"experiments": {"own": entry}}, [], False).experiments["own"].single_settings()
    coverage.run(spec, Files(), Files(counts=tmp_path / "counts.csv"))
    assert set(used[::2]) == {("biweight", "fast")} and set(used[1::2]) == {("biweight", "exact")}
    totals = pd.read_csv(tmp_path / "counts.csv").sum()
    assert totals["regions"] == 40 and totals["covered"] >= 33
