"""The cost of reading large files, and small ones that are shaped to be costly."""

import gzip
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import openpyxl
from common import table

MILLION = 10**6
# Each runs in a process of its own, and prints its outcome, its seconds and the process's peak memory in kB.
MEASURE = """
import json, re, sys, time
import dirshift.io
path = sys.argv[1]
start = time.perf_counter()
try:
    outcome = f"{{len({call}):,}} rows"
except ValueError:
    outcome = "refused"
seconds = time.perf_counter() - start
print(outcome, seconds, re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1], sep="|")
"""
OURS = "dirshift.read(path).vectors"
JSON_MODULE = "json.load(open(path))['features']"


def points(count):
    return np.random.default_rng(0).uniform([-180, -90], [180, 90], (count, 2)).round(5).tolist()


def csv(path, footer=""):
    rows = (f"{number},{lon},{lat},us\n" for number, (lon, lat) in enumerate(points(MILLION)))
    path.write_text("id,lon,lat,net\n" + "".join(rows) + footer)


def geojson(path):
    features = [
        {"type": "Feature", "properties": {"id": n, "mag": 4.5}, "geometry": {"type": "Point", "coordinates": point}}
        for n, point in enumerate(points(MILLION))
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))


def workbook_with_far_note(path):
    book = openpyxl.Workbook()
    for row in [["lon", "lat"], *points(2000)]:
        book.active.append(row)
    book.active["XFD1"] = "a note"
    book.save(path)


def distinct_keys(path):
    path.write_text(json.dumps([{"lon": 10, "lat": 50, f"k{number}": 1} for number in range(8000)]))


def many_columns(path):
    path.write_text("lon,lat," + ",".join(f"c{n}" for n in range(199_998)) + ("\n" + ",".join("1" * 200_000)) * 3)


def blank_lines(path):
    path.write_bytes(gzip.compress(b"lon,lat\n10,50\n" + b"\n" * (2**27 - 100)))


def measured(call, path):
    run = subprocess.run([sys.executable, "-c", MEASURE.format(call=call), path], capture_output=True, check=True)
    outcome, seconds, kilobytes = run.stdout.decode().split("|")
    return outcome, float(seconds), int(kilobytes) / 1000


def reading():
    cases = [
        ("A million rows of CSV", csv, None),
        ("The same with a footer", lambda path: csv(path, "End of list\n"), None),
        ("A million points of GeoJSON", geojson, JSON_MODULE),
        ("A workbook with a note in its last column", workbook_with_far_note, None),
        ("JSON with another key in each record", distinct_keys, None),
        ("A CSV with 200,000 columns", many_columns, None),
        ("A gzip of blank lines", blank_lines, None),
    ]
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input")
        for name, write, peer in cases:
            write(path)
            rows.append((name, path.stat().st_size / 1000, *measured(OURS, path)))
            if peer:
                rows.append(("The same, only decoded by `json.load`", rows[-1][1], *measured(peer, path)))
    plain_seconds = rows[0][3]
    rows = [(*row, row[3] / plain_seconds) for row in rows]
    return table(rows, "File", "kB", "Outcome", "Seconds", "Peak MB", "Time over the first's")
