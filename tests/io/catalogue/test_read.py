import gzip
import json
import zipfile

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

import dirshift
from dirshift import DirshiftWarning, from_angles, from_lonlat
from dirshift.io.base import limits

ROWS = [["Åre, ski", "63.4", "13.08"], ["007", "-33.45", "-70.67"], ['say "hi"', "1.29", "103.85"]]
EXPECTED = from_lonlat([13.08, -70.67, 103.85], [63.4, -33.45, 1.29])
each_size = pytest.mark.parametrize("copies", [1, 200])  # large, regular files take another parser


def table(separator=",", header=("name", "lat", "lon"), copies=1, end="\n", comma=False):
    def cell(text):
        text = text.replace(".", ",") if comma else text
        return '"' + text.replace('"', '""') + '"' if " " in text else text

    return end.join(separator.join(map(cell, row)) for row in [header, *ROWS * copies]) + end


FORMS = {
    "plain": lambda **k: table(**k),
    "bom": lambda **k: table(**k).encode("utf-8-sig"),
    "utf16": lambda **k: table("\t", end="\r\n", **k).encode("utf-16"),
    "utf16 without a mark": lambda **k: table(**k).encode("utf-16-be"),
    "old mac": lambda **k: table(end="\r", **k),
    "gzip": lambda **k: gzip.compress(table(**k).encode()),
    "semicolons": lambda **k: table(";", comma=True, **k).replace("Åre, ski", "Åre, ski"),
    "pipes": lambda **k: "#" + table("|", **k),
    "spaces": lambda **k: table("   ", **k),
    "title": lambda **k: "Latitude, longitude and name of sites\nYear,2020\n\n" + table(**k),
    "padded title": lambda **k: "Sites,,\n,,\n" + table(**k) + ",,\n",
    "comments": lambda **k: '# made by "hand, lat, lon\n' + table(**k) + "# end,1,2\n",
    "empty rows": lambda **k: table(end="\n\n", **k),
    "footer": lambda **k: table(**k) + "Source: survey\n",
    "units": lambda **k: table(header=("Name", "Latitude (deg)", "LONGITUDE [°E]"), **k),
    "units row": lambda **k: table(**k).replace("lon\n", "lon\n,degrees_north,degrees_east\n"),
    "prefixes": lambda **k: table(header=("id", "decimalLatitude", "decimalLongitude"), **k),
}


@each_size
@pytest.mark.parametrize("form", FORMS)
def test_forms(read, form, copies):
    found = read(FORMS[form](copies=copies))
    assert_allclose(found.vectors, np.tile(EXPECTED, (copies, 1)))
    assert found.table.iloc[:, 0].tolist() == [row[0] for row in ROWS] * copies


def test_windows_code_page(read):
    with pytest.warns(DirshiftWarning, match="cp1252"):
        assert read(table().encode("cp1252")).table["name"][0] == "Åre, ski"


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("RA,Dec\n05h34m30s,+22:30:00\n06:00:00,-00 30\n", {}, from_lonlat([83.625, 90], [22.5, -0.5])),
        ("ra (h),dec\n6,30\n", {}, from_lonlat(90, 30)),
        ("lon_rad,lat_rad\n1.5707963268,0\n", {}, from_lonlat(90, 0)),
        ("Longitude (W),Latitude\n70,10\n", {}, from_lonlat(-70, 10)),
        ("10.5 50\n11 51\n", {"lon": 1, "lat": "2"}, from_lonlat([10.5, 11], [50, 51])),
        ("lon lat\n10,5 50,5\n11,5 51,5\n", {}, from_lonlat([10.5, 11.5], [50.5, 51.5])),
        ("angle\n12,5\n99,5\n", {}, from_angles([12.5, 99.5])),
        ("Wind direction (deg)\n99\n360\n999\nSW\n", {}, from_angles([99, 0, 225])),
        ("id,when\na,06:00\nb,18:30\n", {"angle": "when", "period": 24}, from_angles([90, 277.5])),
        ("X,Y,Z\n0,0,1\n0.6,0.8,0\n", {}, [[0, 0, 1], [0.6, 0.8, 0]]),
        ("a,b\n3,4\n", {"vector": ["a", "b"], "normalize": True}, [[0.6, 0.8]]),
        ("lon,lat\n10,50\nlon,lat\n11,51\n", {}, from_lonlat([10, 11], [50, 51])),
        ("n,lon,lat\n(text),(n),(n)\na,１０,50\nb,20,-30\nTotal,30,20\n", {}, from_lonlat([10, 20], [50, -30])),
        ('[{"lng": 10, "lat": 50}]', {}, from_lonlat(10, 50)),
    ],
)
def test_conventions(read, text, options, expected):
    assert_allclose(read(text, **options).vectors, expected, atol=1e-10)


@each_size
def test_missing_values_are_skipped_and_counted(read, copies):
    gaps = "".join(f"x,{cell},20\n" for cell in ("", "NA", "NaN", "null", "999", "-999", "9999.9", "-99"))
    found = read("id,lat,lon\n" + (gaps + "y,10,99\n") * copies)
    assert found.skipped == {"missing coordinates": 8 * copies} and len(found.table) == 9 * copies
    assert_allclose(found.vectors, from_lonlat([99] * copies, [10] * copies))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no rows"),
        ("lon,lat\n", "no rows"),
        ("10,50\n11,51\n", "no header.*lon=1 lat=2"),
        ("a,b\n10,50\n", "found no coordinates among the columns 'a', 'b'"),
        ("lon,lat\n35,139\n", "line 2, column 'lat'.*swapped"),
        ("lon,lat\n500000,4649776\n", "projected metres"),
        ("lon,lat\n10,50\n\n400,50\n", "line 4, column 'lon': '400' is outside"),
        ("lon,lat\n" + "10,50\n" * 900 + "1O,50\n", "line 902, column 'lon': '1O'"),
        ("lon,lat\n10,inf\n", "'inf' cannot be read"),
        ("lon,lat\n10N,50E\n", "cannot be read"),
        ("lon,lat\n10,50\n10,5,50\n11,51\n", "line 3 has 3 fields"),
        ("n lon lat z\na 10 50 1\nb 50 2\nc 11 51 1\n", "line 3 has 3 fields"),
        ('n,lon,lat\na,9,50\n"b,10,50\nc,11,51\n', "line 3 has a quotation mark"),
        ("lon,lat,lat\n10,50,51\n", "2 sets of coordinates"),
        ("x,y,z\n500000,4649776,12\n", "not of length 1"),
        ('{"features": [{"geometry": {"type": "Polygon"}}]}', "feature 1.*not a Point"),
        ('{"features": ' + "[" * 5000, "nested deeper"),
        ("x" * (limits.MAX_LINE + 9), "longer than the limit"),
        (gzip.compress(b"lon,lat\n1,2\n", mtime=0)[:-9], "damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0", "not (a )?text"),
    ],
    ids=lambda value: repr(value[:25]),
)
def test_faults(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_bombs_are_refused(read, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "SMALL_UNPACKED", 2**20)
    with zipfile.ZipFile(tmp_path / "z", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", b"0" * 2**23)
    for content in (gzip.compress(b"0" * 2**23), (tmp_path / "z").read_bytes()):
        with pytest.raises(ValueError, match="unpacks to more"):
            read(content)


def test_coordinates_that_span_columns(read):
    with pytest.warns(DirshiftWarning, match="gave the hemisphere"):
        assert_allclose(read("lat,NS,lon,EW\n30,S,70,W\n10,N,20,E\n"), from_lonlat([-70, 20], [-30, 10]))
    with pytest.warns(DirshiftWarning, match="minutes or seconds"):
        found = read("lat_deg,lat_min,lon_deg,lon_min\n59,12,10,30\n", lon="lon_deg", lat="lat_deg")
    assert_allclose(found, from_lonlat([10.5], [59.2]))


def test_radians_get_a_hint(read):
    with pytest.warns(DirshiftWarning, match="radians"):
        read("lon,lat\n3.1,0.5\n")


def test_weights_filters_and_skipping(read):
    text = 'lon,lat,w,kind\n10,50,"1,200",a\n11,95,1,a\n12,52,-1,a\n13,53,2.5,a\n14,54,1,b\n'
    found = read(text, weights="w", where="kind == a", skip_invalid=True)
    assert found.weights.tolist() == [1200, 2.5]
    assert found.skipped == {"filtered out": 1, "invalid coordinates": 1, "invalid weight": 1}
    with pytest.raises(ValueError, match="line 4, column 'w'"):
        read(text, weights="w", where="lat < 90")


def test_workbook_array_and_geojson(read, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the survey"])
    sheet = book.create_sheet("sites")
    for row in [["Sites"], [], ["name", "lat", "lon"], *([name, float(lat), float(lon)] for name, lat, lon in ROWS)]:
        sheet.append(row)
    book.save(tmp_path / "b.xlsx")
    assert_allclose(dirshift.read(tmp_path / "b.xlsx"), EXPECTED)
    np.save(tmp_path / "v.npy", np.eye(7, dtype="f4"))
    assert_allclose(dirshift.read(tmp_path / "v.npy"), np.eye(7))
    points = [{"type": "Point", "coordinates": [10, 50, 700]}, None]
    found = read(
        json.dumps({"features": [{"geometry": point, "properties": {"id": 10**20, "lat": 1}} for point in points]})
    )
    assert_allclose(found.vectors, from_lonlat(10, 50))
    assert found.table["id"].tolist() == [str(10**20)] * 2


@pytest.mark.filterwarnings("ignore:.*exactly")
@pytest.mark.parametrize(
    ("name", "options", "used", "skipped", "first"),
    [
        ("usgs_quakes_all_week.geojson", {}, 1513, 0, [-150.061, 62.1778]),
        ("fdsn_events_obspy.txt", {}, 2, 0, [93.0144, 2.2376]),
        ("vizier_arp_galaxies_asu.tsv", {"table": 1}, 338, 0, [141.158333, 49.356667]),
        ("vizier_arp_galaxies_asu.tsv", {"table": 2}, 592, 0, [0.0804167, 22.990556]),
        ("ndbc_buoy_44005_2012_wind.dat", {}, 7970, 377, [316]),
        ("magic_mcmurdo_sites.txt", {"azimuth": "dir_dec", "plunge": "dir_inc"}, 264, 124, [258.6, 78.6]),
        ("apsg_structures.csv", {}, 253, 0, [113, 47]),
        ("nasa_meteorite_landings.csv", {}, 38401, 7315, [6.08333, 50.775]),
        ("firms_modis_c6_global_24h.csv", {}, 40196, 0, [-41.144, -4.552]),
        ("Mars_Craters.csv", {}, 1958, 0, [288.35, 76.83]),
    ],
)
def test_real_files(shared, name, options, used, skipped, first):
    found = dirshift.read(shared(name), **options)
    assert (len(found.vectors), sum(found.skipped.values())) == (used, skipped)
    assert_allclose(
        [column[0] for column in found.convention.coordinates(found.vectors[:1]).values()][:2], first, rtol=1e-6
    )


def test_real_files_that_need_an_option_or_a_warning(shared):
    with pytest.raises(ValueError, match="2 tables .*338 rows.*592 rows"):
        dirshift.read(shared("vizier_arp_galaxies_asu.tsv"))
    with pytest.raises(ValueError, match="3 sets .*azimuth='dir_dec'"):
        dirshift.read(shared("magic_mcmurdo_sites.txt"))
    with pytest.warns(DirshiftWarning, match=r"6,214 rows sit at exactly \(0, 0\)"):
        dirshift.read(shared("nasa_meteorite_landings.csv"))


@pytest.mark.parametrize("gap", ["", "NA"])
def test_a_header_with_years_between_rows_of_numbers(tmp_path, gap):
    rows = ["Rainfall,,,1,2,3", "site,lon,lat,2020,2021,2022", f"A,{gap},{gap},5,6,7", *["B,10,20,5,7,8"] * 8]
    (path := tmp_path / "rain.csv").write_text("\n".join(rows))
    assert_allclose(dirshift.read(path).vectors, from_lonlat([10] * 8, [20] * 8))
