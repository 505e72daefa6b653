"""What an experiment takes from another: by `like`, or by having the name of one of the paper's."""

from .configuration import Settings, check_choice, merged, under
from .source_kinds import SOURCE_KINDS

# The ways to write a mixture's means, as in dirshift.study.generators, which parsing need not load.
MEANS = ("means", "lonlat", "angles", "axes", "separation")
# What is left of a source when its kind is replaced by another simulation.
SHARED_BY_SIMULATIONS = ("n", "sampler", "body")


def is_whole(source: Settings) -> bool:
    """Tell whether a source needs nothing from another."""
    if "mixture" in source:
        return "n" in source and _is_whole_mixture(source["mixture"])
    if "laplace_circle" in source:
        return "n" in source
    return any(kind in source for kind in SOURCE_KINDS)


def _is_whole_mixture(mixture: Settings) -> bool:
    return isinstance(mixture, dict) and "kappas" in mixture and any(key in mixture for key in MEANS)


def _without(settings: Settings, keys: tuple[str, ...]) -> Settings:
    return {key: value for key, value in settings.items() if key not in keys}


def changed_source(base: Settings, changes: Settings) -> Settings:
    """Return a source with some of its keys changed. A whole source replaces it, and so does a whole mixture."""
    if is_whole(changes):
        return changes
    if any(kind in changes and kind not in base for kind in SOURCE_KINDS):
        base = {key: base[key] for key in SHARED_BY_SIMULATIONS if key in base}
    mixture = changes.get("mixture")
    if "mixture" in base and isinstance(mixture, dict) and any(key in mixture for key in MEANS):
        base = base | {"mixture": {} if _is_whole_mixture(mixture) else _without(base["mixture"], MEANS)}
    if "generator" in base and any(key in changes for key in MEANS):
        base = _without(base, MEANS)
    return merged(base, changes)


def changed_entry(base: Settings, changes: Settings) -> Settings:
    """Return one of the paper's entries as a user changed it. One with a source of its own inherits nothing."""
    source = changes.get("source", {})
    if is_whole(source) or "like" in changes:
        return changes
    return base | changes | {"source": changed_source(base["source"], source)}


def with_like_resolved(entry: Settings, entries: Settings, visited: tuple[str, ...] = ()) -> Settings:
    """Return an entry with the source, the varied keys of the source, and the seed of the one that it is `like`."""
    if "like" not in entry:
        return entry
    name = entry["like"]
    with under("like"):
        check_choice(name, entries, "experiment")
        if name in visited:
            raise ValueError(f"the experiments {', '.join(visited)} are like each other in a circle")
    other = with_like_resolved(entries[name], entries, (*visited, name))
    source = entry.get("source", {})
    varied = {
        key: values
        for key, values in other.get("vary", {}).items()
        if key.startswith("source.") and not is_whole(source) and not _sets(entry, key)
    }
    inherited = {"seed": other["seed"]} if "seed" in other else {}
    own = {"source": changed_source(other.get("source", {}), source), "vary": varied | entry.get("vary", {})}
    return inherited | _without(entry, ("like",)) | own


def _sets(entry: Settings, dotted_key: str) -> bool:
    first, _, rest = dotted_key.partition(".")
    return isinstance(entry, dict) and first in entry and (not rest or _sets(entry[first], rest))
