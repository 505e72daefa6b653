"""The same three points in every format, written by each format's own library where there is one."""

import bz2
import io
import json
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from dirshift import from_lonlat

POINTS = pd.DataFrame(
    {"name": ["Åre", "Santiago", "Singapore"], "lon": [13.08, -70.67, 103.85], "lat": [63.4, -33.45, 1.29]}
)
VECTORS = from_lonlat(POINTS.lon, POINTS.lat)
CSV = POINTS.to_csv(index=False).encode()
ROWS = list(POINTS.itertuples(index=False))


def written(write, name="f"):
    with tempfile.TemporaryDirectory() as folder:
        write(Path(folder, name))
        return Path(folder, name).read_bytes()


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def geo_frame(crs="EPSG:3857"):
    geopandas = pytest.importorskip("geopandas")
    points = geopandas.points_from_xy(POINTS.lon, POINTS.lat)
    return geopandas.GeoDataFrame(POINTS[["name"]], geometry=points, crs="EPSG:4326").to_crs(crs)


def shapefile_parts(frame):
    with tempfile.TemporaryDirectory() as folder:
        frame.to_file(Path(folder, "sites.shp"))
        return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def sky_table(unit="rad"):
    units = pytest.importorskip("astropy.units")
    from astropy.table import Table

    ra, dec = ((POINTS[name].to_numpy() * units.deg).to(unit) for name in ("lon", "lat"))
    return Table({"name": ["a", "b", "c"], "ra": ra, "dec": dec})


def xls():
    book = pytest.importorskip("xlwt").Workbook()
    sheet = book.add_sheet("sites")
    for row, cells in enumerate([list(POINTS), *ROWS]):
        for column, value in enumerate(cells):
            sheet.write(row, column, value)
    return written(book.save)


def ods():
    pytest.importorskip("odf")
    return written(lambda path: POINTS.to_excel(path, index=False, engine="odf"), "f.ods")


def features():
    return [
        {"type": "Feature", "properties": {"name": name}, "geometry": {"type": "Point", "coordinates": [lon, lat]}}
        for name, lon, lat in ROWS
    ]


def kml():
    marks = "".join(
        f"<Placemark><name>{name}</name><Point><coordinates> {lon}, {lat},0 </coordinates></Point></Placemark>"
        for name, lon, lat in ROWS
    )
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{marks}</Document></kml>'.encode()


def gpx():
    points = "".join(f'<trkpt lat="{lat}" lon="{lon}"><name>{name}</name></trkpt>' for name, lon, lat in ROWS)
    return f'<?xml version="1.0"?><gpx><trk><trkseg>{points}</trkseg></trk></gpx>'.encode()


def quakeml():
    origin = (
        '<origin publicID="{}"><latitude><value>{}</value></latitude><longitude><value>{}</value></longitude></origin>'
    )
    events = "".join(
        f"<event><preferredOriginID>b</preferredOriginID>"
        f"{origin.format('a', 0, 0)}{origin.format('b', lat, lon)}</event>"
        for _, lon, lat in ROWS
    )
    return f'<q:quakeml xmlns:q="q" xmlns="bed"><eventParameters>{events}</eventParameters></q:quakeml>'.encode()


def with_geometry(as_cell):
    import shapely

    cells = [as_cell(shapely.Point(lon, lat)) for _, lon, lat in ROWS]
    return pd.DataFrame({"name": POINTS.name, "geometry": cells})


FILES = {
    "csv": lambda: CSV,
    "bz2": lambda: bz2.compress(CSV, 1),
    "zip": lambda: zipped({"README.txt": "lon,lat\n1,2\n", "__MACOSX/._a.csv": b"\0\5\x16", "d/a.csv": CSV}),
    "xlsx": lambda: written(lambda path: POINTS.to_excel(path, index=False), "f.xlsx"),
    "xls": xls,
    "ods": ods,
    "parquet": lambda: written(POINTS.to_parquet),
    "parquet of lists": lambda: written(pd.DataFrame({"id": [1, 2, 3], "e5": list(VECTORS)}).to_parquet),
    "feather": lambda: written(POINTS.to_feather),
    "npy": lambda: written(lambda path: np.save(path, VECTORS), "f.npy"),
    "npy of records": lambda: written(lambda path: np.save(path, POINTS[["lon", "lat"]].to_records()), "f.npy"),
    "npz of columns": lambda: written(lambda path: np.savez(path, lon=POINTS.lon, lat=POINTS.lat), "f.npz"),
    "npz of vectors": lambda: written(lambda path: np.savez_compressed(path, X=VECTORS, y=[1, 2, 3]), "f.npz"),
    "fits": lambda: written(sky_table().write, "f.fits"),
    "votable": lambda: written(lambda path: sky_table("arcmin").write(path, format="votable")),
    "binary votable": lambda: written(lambda p: sky_table().write(p, format="votable", tabledata_format="binary2")),
    "ecsv": lambda: written(sky_table("hourangle").write, "f.ecsv"),
    "ipac": lambda: written(lambda path: sky_table().write(path, format="ipac")),
    "shapefile": lambda: zipped(shapefile_parts(geo_frame())),
    "geopackage": lambda: written(geo_frame().to_file, "f.gpkg"),
    "geoparquet": lambda: written(geo_frame().to_parquet),
    "geoarrow": lambda: written(lambda path: geo_frame().to_parquet(path, geometry_encoding="geoarrow")),
    "geofeather": lambda: written(geo_frame().to_feather),
    "projected geojson": lambda: written(geo_frame().to_file, "f.geojson"),
    "geojson": lambda: json.dumps({"type": "FeatureCollection", "features": features()}).encode(),
    "geojson lines": lambda: "\n".join(map(json.dumps, features())).encode(),
    "geojson sequence": lambda: "".join(f"\x1e{json.dumps(item)}\n" for item in features()).encode(),
    "multipoint": lambda: json.dumps({"type": "MultiPoint", "coordinates": [row[1:] for row in ROWS]}).encode(),
    "collection": lambda: json.dumps(
        {"type": "GeometryCollection", "geometries": [f["geometry"] for f in features()]}
    ).encode(),
    "json lines": lambda: POINTS.to_json(orient="records", lines=True).encode(),
    "json of lists": lambda: json.dumps([{"embedding": row} for row in VECTORS.tolist()]).encode(),
    "kml": kml,
    "kmz": lambda: zipped({"doc.kml": kml(), "files/icon.png": b"\x89PNG"}),
    "gpx": gpx,
    "quakeml": quakeml,
    "wkt": lambda: with_geometry(lambda point: point.wkt).to_csv().encode(),
    "hexadecimal wkb": lambda: with_geometry(lambda point: point.wkb_hex).to_csv().encode(),
    "parquet of wkb": lambda: written(with_geometry(lambda point: point.wkb).to_parquet),
}
