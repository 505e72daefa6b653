"""The summary of an experiment's errors and warnings, which the workflow prints when it ends."""

import atexit
import re
import sys
from collections import Counter
from pathlib import Path
from typing import Any

MAX_LINES = 8


def on_runs(name: str, runs: list[tuple[str, Any]]) -> str:
    """Describe the runs that failed or warned, given each with the name of its method. It is empty if none did."""
    failed = sum(not run.has_fit for _, run in runs)
    unscored = sum(run.has_fit and bool(run.errors) for _, run in runs)
    warned = sum(bool(run.warnings) for _, run in runs)
    if not (failed or unscored or warned):
        return ""
    counts = [f"{failed:,} failed", *[f"{unscored:,} had an error in a metric"] * bool(unscored)]
    lines = [f"Of {len(runs):,} runs of {name}, {', '.join(counts)} and {warned:,} gave warnings:"]
    lines += _most_common("error", [(method, text) for method, run in runs for text in run.errors])
    lines += _most_common("warning", [(method, text) for method, run in runs for text in run.warnings])
    lines.append(f"  All are in results/experiments/{name}/runs.csv.")
    if failed:
        lines.append("  If the cause lay elsewhere, such as in a missing package, run again with --forcerun fit.")
    return "\n".join([*lines, ""])


def _most_common(kind: str, messages: list[tuple[str, str]]) -> list[str]:
    """Messages that differ only in their numbers count as one, and the first stands for them."""
    forms = [(method, re.sub(r"\d[\d.,e+-]*", "", text)) for method, text in messages]
    examples = dict(zip(reversed(forms), reversed(messages), strict=True))
    counts = Counter(forms).most_common()
    lines = [f"  {count:,} x {kind} in {': '.join(examples[form])}" for form, count in counts[:MAX_LINES]]
    return lines + [f"  and {len(counts) - MAX_LINES} other kinds of {kind}"] * (len(counts) > MAX_LINES)


def print_new_ones_at_exit(paths: list[str]) -> None:
    """Snakemake's own hook for the end of a run is not called for a workflow that is used as a module."""

    def stamp(path: Path) -> int | None:
        return path.stat().st_mtime_ns if path.exists() else None

    def print_new_ones() -> None:
        for path, old in stamps.items():
            if stamp(path) not in (None, old):
                print(path.read_text(encoding="utf-8"), end="", file=sys.stderr)

    stamps = {Path(path).absolute(): stamp(Path(path)) for path in paths}
    atexit.register(print_new_ones)
