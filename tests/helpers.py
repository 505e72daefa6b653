"""What several tests share."""

import os
import subprocess
import sys

import numpy as np

from dirshift import sphere
from tests import naive


def python(code, **environment):
    """Run code in a new interpreter, and return what it prints."""
    run = subprocess.run([sys.executable, "-c", code], env=os.environ | environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return run.stdout


def ring(axis, radius, n=3000, noise=0.04):
    rng = np.random.default_rng(0)
    turn = rng.uniform(0, 2 * np.pi, n)
    headings = np.column_stack([np.cos(turn), np.sin(turn)]) @ sphere.tangent_basis([axis])[0, :2]
    return naive.unit(np.cos(radius) * axis + np.sin(radius) * headings + noise * rng.normal(size=(n, len(axis))))
