"""The comparison of groups as tables, with means in the convention that the data came in."""

import numpy as np
import pandas as pd

from ..stats._groups import Group, Pair
from .convention import Convention
from .results import arc_column, coordinates_or_blanks

PAIR_COLUMNS = ["first", "second", "angle", "statistic", "p_value", "p_adjusted", "overlap"]


def group_table(groups: list[Group], convention: Convention) -> pd.DataFrame:
    """Return a row for each group. With weights, it has the effective size too."""
    n, means, lengths, kappas, alpha95s, eigenvalues = zip(*(group.summary for group in groups), strict=True)
    table = {"group": [group.name for group in groups], "n": [len(group.data.vectors) for group in groups]}
    if list(n) != table["n"]:
        table["effective_n"] = list(n)
    columns = coordinates_or_blanks(np.array(means), convention)
    columns |= {"resultant_length": np.array(lengths), "kappa": np.array(kappas)}
    columns |= arc_column("alpha95", np.array(alpha95s), convention)
    if eigenvalues[0] is not None:
        columns |= {f"eigenvalue_{rank}": own for rank, own in enumerate(np.transpose(eigenvalues), start=1)}
    statistics, pvalues = np.transpose([group.uniformity for group in groups])
    return pd.DataFrame(table | columns | {"uniformity": statistics, "uniformity_p": pvalues})


def pair_table(pairs: list[Pair], convention: Convention) -> pd.DataFrame:
    rows = [(own.first, own.second, own.angle, *own.test, own.adjusted_pvalue, own.overlap) for own in pairs]
    table = pd.DataFrame(rows, columns=PAIR_COLUMNS)
    ((name, angles),) = arc_column("angle", table["angle"].to_numpy(float), convention).items()
    return table.assign(angle=angles).rename(columns={"angle": name})
