import re

import pandas as pd

from scripts.configuration import ROOT


def from_the_docs(name):
    """Return the block of the pages on studies whose first line names this file."""
    pages = "".join((ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8") for page in ("extending", "studies"))
    return re.search(rf"```\w+\n(# {re.escape(name)}\n.*?)```", pages, re.S)[1]


def result(name, table):
    return pd.read_csv(f"results/experiments/{name}/{table}.csv")
