"""What a file declares is obeyed, or we ask."""

import json

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest
from numpy.testing import assert_allclose

import dirshift
from dirshift import from_angles, from_lonlat

from ..files import geo_frame, shapefile_parts, written, zipped

geopandas = pytest.importorskip("geopandas")
MARS_METRES_PER_DEGREE = np.radians(3_396_190)


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("Wind Dir (10s deg)", [31, 16, 99]),
        ("direction [tens of degrees]", [31, 16, ""]),
        ("Direction (10°)", [31, 16, ""]),
        ("direction_grads", [310 / 0.9, 160 / 0.9, ""]),
        ("heading (0.1 deg)", [3100, 1600, 9999]),
        ("azimuth (gon)", [310 / 0.9, 160 / 0.9, ""]),
        ("phase (turns)", [310 / 360, 160 / 360, ""]),
        ("Windrichtung (Grad)", [310, 160, ""]),
        ("heading (true)", [310, 160, ""]),
    ],
)
def test_a_unit_in_the_header(read, name, cells):
    assert_allclose(read(f"{name},n\n" + "".join(f"{cell},1\n" for cell in cells), angle=1), from_angles([310, 160]))


def test_tens_of_degrees_come_back_as_degrees_unless_they_are_the_period(read):
    for options, expected in (({}, 310), ({"period": 36}, 31)):
        found = read("Wind Dir (10s deg)\n31\n", **options)
        assert found.convention.coordinates(found.vectors)["angle"] == pytest.approx([expected])


def test_coordinates_as_whole_numbers(read):
    assert_allclose(read("latitudeE7,longitudeE7\n505000000,102500000\n"), from_lonlat([10.25], [50.5]))


def test_an_unknown_unit_gets_a_question(read):
    with pytest.raises(ValueError, match="how large is the unit 'sectors'"):
        read("direction (sectors)\n12\n30\n")
    assert_allclose(read("direction (sectors)\n12\n30\n", period=32), from_angles([12, 30], 32))
    with pytest.warns(UserWarning, match="Degrees were assumed"):
        read("direction (furlongs)\n12\n35\n")


@pytest.mark.parametrize(
    "header",
    [
        "RAdeg,DECdeg",
        "Lon (DecDeg),Lat (DecDeg)",
        "lon (0.1 deg),lat (0.1 deg)",
        "lon (centroid),lat (º)",
        "lon_0.1deg,lat",
    ],
)
def test_a_name_that_only_resembles_a_unit(read, header):
    assert_allclose(read(f"{header}\n150.1,2.2\n", lon=1, lat=2), from_lonlat([150.1], [2.2]))


@pytest.mark.parametrize("name", ["WindDir10mDeg", "Direction (±0.1°)", "Wind Dir (º)", "heading (compass)"])
def test_degrees_stay_degrees(read, name):
    assert_allclose(read(f"{name},n\n20,1\n50,1\n", angle=1), from_angles([20, 50]))


def on_mars(code, x, y):
    return geopandas.GeoDataFrame({"n": range(len(x))}, geometry=geopandas.points_from_xy(x, y), crs=f"IAU_2015:{code}")


@pytest.mark.parametrize(
    ("code", "scale"),
    [(49900, [1, 1]), (49901, [-1, 1]), (49902, [1, 1]), (49910, [1, 1]), (49911, [-1, 1]), (49912, [1, 1])],
)
def test_every_system_of_mars_gives_the_same_place(read, code, scale):
    x, y = np.multiply([10, 70], scale) * (MARS_METRES_PER_DEGREE if code >= 49910 else 1)
    found = read(written(on_mars(code, [x], [y]).to_parquet))
    assert_allclose(found, from_lonlat([10], [70]), atol=1e-9)
    assert found.world.body == ("mars", 3389.5)


@pytest.mark.parametrize("code", [49900, 49901])
@pytest.mark.parametrize("output", ["out.parquet", "out.geojson"])
def test_mars_is_never_written_as_the_earth(command, code, output):
    on_mars(code, [10, 11, 12], [70, 71, 70.5]).to_parquet("in.parquet")
    status, told, _ = command("cluster", "in.parquet", "--output", output, "--modes", "modes.geojson")
    assert status == 0 and "Mars" in told
    assert_allclose(dirshift.read(output), dirshift.read("in.parquet"))
    for name in (output, "modes.geojson"):
        frame = geopandas.read_parquet(name) if name.endswith("parquet") else geopandas.read_file(name)
        assert frame.crs.ellipsoid.semi_major_metre == pytest.approx(3.39e6, rel=0.01)


def test_a_named_body_is_written_too(command):
    pd.DataFrame({"lon": [10, 11, 13], "lat": [5, 7, 6]}).to_csv("in.csv")
    assert command("cluster", "in.csv", "--body", "moon", "--output", "out.geojson")[0] == 0
    assert dirshift.read("out.geojson").world.body.name == "moon"


class WellKnownBinary(pa.ExtensionType):
    def __init__(self, details=b"{}"):
        self.details = details
        super().__init__(pa.binary(), "geoarrow.wkb")

    def __arrow_ext_serialize__(self):
        return self.details

    @classmethod
    def __arrow_ext_deserialize__(cls, storage, details):
        return cls(details)


def test_the_system_of_a_geoarrow_column_and_of_parquets_own_type(read):
    frame = geo_frame()
    kind = WellKnownBinary(json.dumps({"crs": frame.crs.to_json_dict()}).encode())
    table = pa.table({"where": pa.ExtensionArray.from_storage(kind, pa.array(frame.geometry.to_wkb()))})
    assert_allclose(dirshift.read(table), dirshift.read(frame))
    content = written(lambda path: pyarrow.parquet.write_table(table, path, store_schema=False))
    assert_allclose(read(content), dirshift.read(frame))


def test_native_multipoints(read):
    frame = geopandas.GeoDataFrame(
        geometry=geopandas.GeoSeries.from_wkt(["MULTIPOINT (1 20, 3 40)", None, "MULTIPOINT (5 6)"])
    )
    found = read(written(lambda path: frame.to_parquet(path, geometry_encoding="geoarrow")))
    assert_allclose(found, from_lonlat([1, 3, 5], [20, 40, 6]))
    assert found.skipped == {"missing coordinates": 1}


def test_the_zone_of_a_geopackage(read):
    frame = geo_frame().assign(t=pd.to_datetime(["2020-01-01T18:00+09:00"] * 3))
    assert_allclose(
        read(written(frame.to_file, "f.gpkg"), angle="t", period="day"), from_angles([18] * 3, 24), atol=1e-12
    )


def test_a_shapefile_that_is_not_in_its_stated_encoding(read):
    parts = shapefile_parts(geo_frame().assign(name=["ZXrich", "b", "c"]))
    parts["sites.dbf"] = parts["sites.dbf"].replace(b"ZXrich", "Zürich".encode("cp1252"))
    with pytest.warns(UserWarning, match="cp1252"):
        assert read(zipped(parts)).table["name"][0] == "Zürich"


def test_a_geometry_that_contradicts_its_columns():
    frame = geo_frame("EPSG:4326")
    agreeing = frame.assign(lon=frame.geometry.x.round(1), lat=frame.geometry.y.round(1))
    assert_allclose(dirshift.read(agreeing), dirshift.read(frame))
    with pytest.warns(UserWarning, match="its geometry lies up to"):
        assert_allclose(dirshift.read(agreeing.assign(lon=agreeing.lon / 2)), dirshift.read(frame))


def test_the_main_columns_come_before_the_pointing():
    from astropy.table import Column, Table

    ucds = ["pos.eq.ra", "pos.eq.dec", "pos.galactic.lon;meta.main", "pos.galactic.lat;meta.main"]
    table = Table([Column([10.0 * n, 20.0], f"c{n}", meta={"ucd": ucd}) for n, ucd in enumerate(ucds)])
    assert dirshift.read(table).convention.labels == ("c2", "c3")


def test_an_ecsv_header_that_lists_too_few_columns(read):
    text = "# %ECSV 1.0\n# ---\n# datatype:\n# - {name: ra, datatype: float64}\nra dec\n100.5 20\n110.5 30\n"
    with pytest.warns(UserWarning, match="plain table"):
        assert_allclose(read(text), from_lonlat([100.5, 110.5], [20, 30]))


def test_a_track_keeps_its_arrays(read):
    points = "<coord>10 50 0</coord><coord>11 51 0</coord><angles>45 66 77</angles><angles>50</angles>"
    rates = '<SimpleArrayData name="rate"><value>181</value><value>177</value></SimpleArrayData>'
    table = read(f"<kml><Placemark><Track>{points}{rates}</Track></Placemark></kml>").table
    assert table[["heading", "tilt", "rate"]].to_numpy().tolist() == [["45", "66", "181"], ["50", "", "177"]]


def test_focal_mechanisms_are_no_torus(read):
    with pytest.warns(UserWarning, match="P or T axes"):
        read("strike,dip,rake\n10,40,90\n200,50,80\n", angle="strike,dip,rake")


def test_radiants_are_offered_and_lie_on_the_sky(read):
    text = "RAgeo,DECgeo,LatBeg,LonBeg\n112,32,50,10\n113,33,45,12\n"
    with pytest.raises(ValueError, match="lon='RAgeo' lat='DECgeo'"):
        read(text)
    assert read(text, lon="RAgeo", lat="DECgeo").convention.kind == "sky"
