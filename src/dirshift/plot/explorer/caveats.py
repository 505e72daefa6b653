"""What a reader must know before trusting the clusters. The command says the same in the terminal."""

import numpy as np

from ...automatic import AdaptiveClustering
from ...result import FEW_ROWS, MAX_NAMED_CLUSTERS, MUCH_BACKGROUND, Output, Result


def caveats_of(result: Result, significance: float | None, n_clusters: int | None) -> list[str]:
    """Return sentences about the result's clusters. The other arguments are those that the fit was given, if any."""
    test = _test(result, significance or AdaptiveClustering.significance)
    power = _power(result) if n_clusters is None else ""
    sentences = [test, power, _singletons(result), _regions(result), _ties(result)]
    return list(filter(None, sentences))


def _test(result: Result, level: float) -> str:
    if not result.shows("p_value", Output.PAGE):
        return ""
    count = len(result.centres)
    significant = int((result["p_value"] <= level).sum())
    if count == 1:
        return f"1 cluster, {'significant' if significant else 'not significant'} at {level:g} against even data."
    return f"{count:,} clusters, {'all' if significant == count else f'{significant:,}'} significant at {level:g}."


def _power(result: Result) -> str:
    """Only the adaptive method takes all that its test cannot tell from noise for one cluster, or for background."""
    if result.basins is None or not result.shows("p_value", Output.PAGE):
        return ""
    is_single = len(result.centres) == 1
    background_share = np.mean(result.labels < 0)
    sentences = []
    if is_single and result.has_background and not background_share:
        sentences.append("No second cluster stands out from noise, so all rows form one cluster.")
    if len(result.labels) < FEW_ROWS and (is_single or background_share > MUCH_BACKGROUND):
        sentences.append("So few rows prove little, and there may be more clusters.")
    return " ".join(sentences)


def _singletons(result: Result) -> str:
    is_mostly_single = len(result.centres) > 2 and (result.sizes == 1).mean() > 0.5
    return "Most clusters are single rows." if is_mostly_single else ""


def _regions(result: Result) -> str:
    labels = result.undetermined_modes
    if len(labels) > MAX_NAMED_CLUSTERS:
        return f"The modes of {len(labels):,} clusters have no confidence region."
    if len(labels) > 1:
        return f"The modes of clusters {', '.join(map(str, labels))} have no confidence region."
    return f"The mode of cluster {labels[0]} has no confidence region." if labels else ""


def _ties(result: Result) -> str:
    if result.rounding is None or result.places is None:
        return ""
    rows, places = result.places
    if np.any(result.rounding):
        repeats = f", and the table as repeated {result.repeats} times" * (result.repeats > 1)
        return f"The coordinates were taken as rounded{repeats}."
    return f"{rows:,} rows lie at {places:,} places, and each place counts as one observation." if places < rows else ""
