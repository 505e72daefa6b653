import gzip
import http.server
import io
import json
import sys
import threading
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dirshift
from dirshift import from_lonlat
from dirshift.io.base import limits

from .. import files
from ..files import FILES, POINTS, VECTORS, written, zipped


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_points(read, name):
    assert_allclose(read(FILES[name]()).vectors, VECTORS, atol=1e-9)


@pytest.mark.parametrize("name", FILES)
def test_every_format_keeps_its_rows_in_every_output(command, tmp_path, name):
    (tmp_path / "in").write_bytes(FILES[name]())
    for output, load in [("o.csv", pd.read_csv), ("o.parquet", pd.read_parquet), ("o.geojson", properties)]:
        assert command("cluster", "in", "--bandwidth", 0.1, "--output", output)[0] == 0
        assert sorted(load(output)["cluster"]) == [0, 1, 2]


def properties(path):
    with open(path, encoding="utf-8") as file:
        return pd.DataFrame(item["properties"] for item in json.load(file)["features"])


@pytest.mark.parametrize("make", [lambda: POINTS.set_index("name"), files.geo_frame, files.sky_table])
def test_tables_in_memory(make):
    assert_allclose(dirshift.read(make()).vectors, VECTORS, atol=1e-9)


def test_gaps_and_odd_types_in_memory():
    frame = pd.DataFrame({"lon": ["10", 20, None], "lat": pd.array([50, 60, None], "Int64"), 0: [{}, 1, "a"]})
    found = dirshift.read(frame.assign(kind=pd.Categorical(["a", "b", None]), when=pd.Timestamp("2020-01-01")))
    assert_allclose(found.vectors, from_lonlat([10, 20], [50, 60]))
    assert found.skipped == {"missing coordinates": 1}


def test_astropy_masks_frames_and_descriptors(read):
    coordinates = pytest.importorskip("astropy.coordinates")
    from astropy.table import MaskedColumn, Table

    found = dirshift.read(Table({"c": coordinates.SkyCoord(POINTS.lon, POINTS.lat, unit="deg", frame="galactic")}))
    assert found.convention.kind == "galactic"
    assert_allclose(found.vectors, VECTORS)
    table = Table([MaskedColumn([30, 40], "p", [0, 1], meta={"ucd": "pos.eq.ra"})])
    table["q"] = MaskedColumn([50, 60], meta={"ucd": "pos.eq.dec"})
    found = read(written(lambda path: table.write(path, format="votable")))
    assert (found.convention.kind, found.used.tolist()) == ("sky", [True, False])
    with pytest.raises(ValueError, match="not an angle"):
        dirshift.read(Table({"lon": [10.0], "lat": [20.0]}, units=["km", "km"]))


def test_quantities_are_obeyed():
    units = pytest.importorskip("astropy.units")
    assert_allclose(from_lonlat([6] * units.hourangle, [np.pi / 6] * units.rad), from_lonlat(90, 30), atol=1e-15)
    assert_allclose(dirshift.from_angles([np.pi * units.rad], period=24), [[-1, 0]], atol=1e-15)
    assert_allclose(dirshift.from_strike_dip(1800 * units.arcmin, 45), dirshift.from_strike_dip(30, 45))
    with pytest.raises(ValueError, match="'km', which is not an angle"):
        from_lonlat([1] * units.km, [2])


@pytest.mark.parametrize("crs", ["EPSG:27700", "EPSG:4807", "EPSG:32631"])  # another datum; grads from Paris; UTM
def test_a_shapefile_beside_its_parts(tmp_path, crs):
    geopandas = pytest.importorskip("geopandas")
    shapes = geopandas.GeoSeries.from_wkt(["POINT (1 52)", None, "MULTIPOINT (0 51, 1 51)", "LINESTRING (0 50, 1 51)"])
    frame = geopandas.GeoDataFrame({"n": [1, 2, 3, 4]}, geometry=shapes, crs=4326).to_crs(crs)
    frame[:2].to_file(tmp_path / "a.shp")
    assert_allclose(dirshift.read(tmp_path / "a.shp").vectors, from_lonlat(1, 52), atol=1e-7)
    found = dirshift.read(frame, skip_invalid=True)
    assert found.table["n"].tolist() == [1, 2, 3, 3, 4]
    assert found.skipped == {"invalid coordinates": 1, "missing coordinates": 1}


def test_geojson_output_is_valid_and_whole(command, tmp_path):
    kept = {"n": 7, "x": 1.5, "code": "007", "nested": {"a": [1, None]}, "ok": True, "cluster": "mine"}
    text = json.dumps(
        {
            "features": [
                {
                    "id": 4,
                    "properties": kept,
                    "geometry": {"type": "MultiPoint", "coordinates": [[0, 5e6], [1e6, 5e6]]},
                },
                {"properties": {"x": float("nan")}, "geometry": {"type": "Point", "coordinates": []}},
            ],
            "crs": {"type": "name", "properties": {"name": "EPSG:3857"}},
        }
    )
    (tmp_path / "in").write_text(text)
    assert command("cluster", "in", "--bandwidth", 1, "--output", "o.geojson")[0] == 0
    first, second, third = json.loads((tmp_path / "o.geojson").read_text(), parse_constant=pytest.fail)["features"]
    assert first["properties"] == kept | {"cluster_2": 0} and (first["type"], first["id"]) == ("Feature", 4)
    assert_allclose(second["geometry"]["coordinates"], [8.983153, 40.916274], atol=1e-6)
    assert third["geometry"] is None and third["properties"]["x"] is None


def test_text_that_is_numbers_is_written_as_numbers(command, tmp_path):
    (tmp_path / "in").write_text("lon,lat,mag,time,n,n\n10,50,4.5,0130,1,12345678901234567890\n11,51,NA,1200,2,3\n")
    for output, load in [("o.parquet", pd.read_parquet), ("o.geojson", properties)]:
        assert command("cluster", "in", "--bandwidth", 1, "--output", output)[0] == 0
        assert load(output).iloc[0].tolist() == [10, 50, 4.5, "0130", 1, "12345678901234567890", 0]


def test_a_geometry_goes_back_into_parquet(command, tmp_path):
    frame = files.geo_frame()
    frame.to_parquet(tmp_path / "in")
    assert command("cluster", "in", "--bandwidth", 0.1, "--output", "o.parquet")[0] == 0
    assert_allclose(sys.modules["geopandas"].read_parquet("o.parquet").geometry.x, POINTS.lon)


def workbook(rows, **cells):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for address, value in cells.items():
        book.active[address] = value
    return written(book.save)


def test_errors_and_formulas_in_a_workbook_are_counted(read):
    found = read(workbook([["lon", "lat"], ["#VALUE!", "#REF!"], [10, 50], ["=A3+1", "=B3+1"]], XFD1="a note"))
    assert found.skipped == {"formula with no stored value": 1, "missing coordinates": 1}
    assert found.table.shape == (3, 3)
    with pytest.raises(ValueError, match="open the workbook"):
        read(workbook([["lon", "lat"], ["=1+1", "=2+2"]]))


def test_fits_gives_its_first_table_and_names_another(read):
    fits = pytest.importorskip("astropy.io.fits")
    tables = [fits.BinTableHDU(np.array([(ra, 50.0)], [("RA", float), ("DEC", float)])) for ra in (100, 200)]
    content = written(fits.HDUList([fits.PrimaryHDU(), *tables]).writeto, "f.fits")
    with pytest.warns(dirshift.DirshiftWarning, match="first of its 2 tables; table=2"):
        assert_allclose(read(content).vectors, from_lonlat([100], [50]))
    assert_allclose(read(content, table=2).vectors, from_lonlat([200], [50]))


def test_several_tables_in_an_archive(read):
    archive = zipped({"a.csv": files.CSV, "b.csv.gz": gzip.compress(b"lon,lat\n10,50\n")})
    with pytest.raises(ValueError, match="2 tables .*'a.csv', 3 rows"):
        read(archive)
    assert read(archive, table="b.csv.gz").passed_over == {"rows of other tables": 3}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\x89HDF\r\n\x1a\n", "HDF5.*Parquet or CSV"),
        (b"SQLite format 3\0" + bytes(90), "SQLite"),
        (b"<!DOCTYPE html><html>", "HTML"),
        (b'<?xml version="1.0"?><svg/>', "root <svg>"),
        (b'{"type": "Topology"}', "TopoJSON"),
        (b'<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', "entities"),
        (written(lambda path: np.save(path, np.array([{}])), "f.npy"), "Python objects"),
        (b"\n".join([b",".join([b"1"] * (limits.MAX_COLUMNS + 1))] * 3), "limit of 20,000 columns"),
        (json.dumps([{f"key{n}": n} for n in range(9000)]), "limit of .* cells"),
        (gzip.compress(b"lon,lat\n" + b"\n" * 3_000_000, mtime=0), "limit of 2,000,000 lines"),
        ('[{"a": ' + "[" * 200 + "]" * 200 + "}]", "nested deeper"),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_what_is_not_read_is_named(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


@pytest.mark.parametrize(("name", "package"), [("fits", "astropy.io.fits"), ("geopackage", "pyogrio")])
def test_a_missing_extra_is_named(read, monkeypatch, name, package):
    content = FILES[name]()
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(ValueError, match=rf"(?i){name}.*dirshift\[formats\]"):
        read(content)


@pytest.fixture
def server():
    """A server on loopback, which records what it is asked for."""
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as running:
        threading.Thread(target=running.serve_forever, args=(0.01,)).start()
        yield f"http://127.0.0.1:{running.server_port}/x", asked
        running.shutdown()


def test_nothing_that_a_file_points_to_is_opened(read, server):
    url, asked = server
    point = {"type": "Point", "coordinates": [10, 50]}
    vrt = (
        f"<OGRVRTDataSource><OGRVRTLayer name='a'><SrcDataSource>{url}</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    )
    for content in [
        f'<VOTABLE><RESOURCE><TABLE><DATA><FITS><STREAM href="{url}"/></FITS></DATA></TABLE></RESOURCE></VOTABLE>',
        f"<kml><NetworkLink><Link><href>{url}</href></Link></NetworkLink></kml>",
        f'<!DOCTYPE gpx SYSTEM "{url}"><gpx/>',
        json.dumps(point | {"crs": {"type": "link", "properties": {"href": url}}}),
        json.dumps(point | {"crs": {"properties": {"name": f"+proj=longlat +ellps=bessel +nadgrids={url}"}}}),
        zipped({"a.shp": vrt, "a.shx": b""}),
    ]:
        with pytest.raises(ValueError):
            read(content)
    assert not asked


def test_standard_input_may_be_binary(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(FILES["parquet"]())))
    assert_allclose(dirshift.read("-").vectors, VECTORS)


@pytest.mark.parametrize(
    ("name", "count", "first"),
    [
        ("fermi_2pc_pulsars.fits.gz", 117, (1.7565, 73.0523)),
        ("ned_orion_cone_votable.xml", 475, (83.8232, -5.39018)),
        ("irsa_most_asteroid_ipac.tbl", 12, (330.347004, -2.774481)),
        ("natural_earth_cities_geo.parquet", 243, (12.4533865, 41.9032822)),
        ("natural_earth_places_shapefile.zip", 243, (12.453387, 41.903282)),
        ("usgs_quakes_2012_mag5.kml", 1535, (-56.072, -60.975)),
        ("emsc_events_quakeml.xml", 3, (79.689, 41.818)),
    ],
)
@pytest.mark.filterwarnings("ignore:.*took the first of its 4 tables")
def test_real_files(shared, name, count, first):
    pytest.importorskip("astropy")
    found = dirshift.read(shared(name))
    assert len(found.vectors) == len(found.table) == count
    assert_allclose(found.vectors[:1], from_lonlat(*first), atol=2e-6)


def ods_with(rows):
    """Return the sample workbook, with more rows at the end of its sheet."""
    archive = zipfile.ZipFile(io.BytesIO(files.ods()))
    end = b"</table:table>"
    return zipped({name: archive.read(name).replace(end, rows.encode() + end) for name in archive.namelist()})


def test_repeated_rows_and_cells_of_an_ods_workbook(read):
    row = '<table:table-row table:number-rows-repeated="{}">{}</table:table-row>'.format
    cells = '<table:table-cell table:number-columns-repeated="{}"><text:p>{}</text:p></table:table-cell>'.format
    found = read(ods_with(row(2, cells(3, "20") + cells(16_000, "")) + row(10**6, cells(16_384, ""))))
    assert_allclose(found.vectors, [*VECTORS, *from_lonlat([20, 20], [20, 20])])
    with pytest.raises(ValueError, match="limit of .* cells"):
        read(ods_with(row(10**6, cells(90, "20"))))
