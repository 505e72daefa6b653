"""Tables that a reader could easily take for something else."""

import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dirshift
from dirshift import DirshiftWarning, from_angles, from_lonlat

from ..files import written

quiet = pytest.mark.filterwarnings("ignore::dirshift.DirshiftWarning")


@quiet
@pytest.mark.parametrize("count", [5, 1000])
@pytest.mark.parametrize("header", ["", "when\n"])
@pytest.mark.parametrize(
    ("cell", "options"),
    [
        ("2024-03-01T18:{:02}", {"angle": 1, "period": "day"}),
        ("2024-03-01 6:{:02} PM", {"angle": 1, "period": "week"}),
        ("11:{:02} PM", {"angle": 1}),
        ("NW", {"angle": 1}),
        ("POINT (10 {})", {"geometry": 1}),
    ],
)
def test_no_row_of_one_column_is_taken_for_its_header(read, count, header, cell, options):
    found = read(header + "".join(cell.format(row % 60) + "\n" for row in range(count)), **options)
    assert len(found.vectors) == count


@quiet
@pytest.mark.parametrize(
    ("text", "options", "point"),
    [
        ("lat_deg,lat_min,lon_deg,lon_min\n33,30,-0,15", {}, (-0.25, 33.5)),
        ("lat,min,lon,min,ns,ew\n33,30,70,15,S,W", {}, (-70.25, -33.5)),
        ("ra_h,ra_m,ra_s,dec_d,dec_m,dec_s\n5,30,36,-22,0,36", {}, (82.65, -22.01)),
        ("RAh RAm RAs DE- DEd DEm DEs\n5 30 36 - 22 0 36", {}, (82.65, -22.01)),
        ("lat,lat_min,lat_max,lon\n33,30,35,70", {"lon": "lon", "lat": "lat"}, (70, 33)),
        ("lat,lon,min\n33,70,15", {}, (70, 33)),
        ("s_lat,s_lon\n33.1,70.2", {}, (70.2, 33.1)),
        ("w_lat,w_lon\n33.1,70.2", {}, (70.2, 33.1)),
        ("station's latitude,station's longitude\n33.1,70.2", {}, (70.2, 33.1)),
        ("Lat,Long (W)\n33.1,-70.2", {}, (-70.2, 33.1)),
        ("Latitude (degS),Longitude (degW)\n33.1,70.2", {}, (-70.2, -33.1)),
        ("RAJ,DECJ\n05:30:36,-22:00:36", {}, (82.65, -22.01)),
        ("05:30:36,-22:00:36", {"lon": 1, "lat": 2, "unit": "hours"}, (82.65, -22.01)),
        ("stop,lat,lon,direction\nA,41.5,-87.2,N\nB,41.6,-87.3,S", {}, (-87.3, 41.6)),
        ("time lat lon\n2020-01-01T10:00:00 40.7 -74\n2020-01-02T11:00:00 32.7 -117", {}, (-117, 32.7)),
        ("date time lat lon\n2020-01-01 10:00:00 40.7 -74", {}, (-74, 40.7)),
        ("2020-01-01 10:00:00,40.7,-74", {"lon": 3, "lat": 2}, (-74, 40.7)),
    ],
)
def test_the_last_point(read, text, options, point):
    assert_allclose(read(text + "\n", **options).vectors[-1:], from_lonlat(*point), atol=1e-12)


@quiet
@pytest.mark.parametrize(
    "text",
    [
        "strike,dip,dir\n32,90,V\n30,45,NW",
        "strike,dir,dip\n30,NW,45",
        "strike,dip,rock,side\n30,45,a,NW",
        "strike,dip,towards\n30,45,Northwest",
        "strike,dip,dd\n30,45,300",
        "strike,dip\nN030,45NW",
        "strike,dip\nN210E,45",
    ],
)
def test_the_side_of_a_dip_is_used(read, text):
    assert_allclose(read(text + "\n").vectors[-1:], dirshift.from_strike_dip([210], [45]), atol=1e-12)


@quiet
@pytest.mark.parametrize(
    ("text", "options", "degrees"),
    [
        ("wind_dir,wind_kph\n0,0\n23,5", {}, [23]),
        ("wind_dir,windspeedmph\n0,Calm\n0,0 mph\n23,5 mph", {}, [23]),
        ("wind_dir,current_speed\n0,0\n23,5", {}, [0, 23]),
        ("Wind Direction (1 hr avg)\n10\n25", {}, [10, 25]),
        ("time\n2330\n930\n20\n0600", {"period": 24}, [352.5, 142.5, 5, 90]),
        ("time\n0930\n2330", {}, [142.5, 352.5]),
        ("time,ampm\n11:30,PM\n12:00,am", {}, [352.5, 0]),
        ("a,NW\nb,N\nc,E", {"angle": 2}, [315, 0, 90]),
    ],
)
def test_directions_and_times(read, text, options, degrees):
    assert_allclose(read(text + "\n", **options).vectors, from_angles(degrees), atol=1e-12)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ('name,lat,lon,note\nb,11,21,"moved\nold fix,10.5,20.5,by GPS"\n', {}, "line 2 was taken as text"),
        ("wind_dir,wind_speed\n0,\n360,4\n", {}, "both 0 and 360"),
        ("05:30:36,-22:00:36\n", {"lon": 1, "lat": 2}, "right ascension, use unit='hours'"),
        ("strike,dip,rock,aspect\n30,45,a,NW\n", {}, "'aspect' was not taken"),
    ],
)
def test_what_cannot_be_settled_gets_a_warning(read, text, options, message):
    with pytest.warns(DirshiftWarning, match=message):
        read(text, **options)


@quiet
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lat,lon,lat_hem,lon_hem\n33.1,70.2,S,O\n", "neither E nor W"),
        ("azimuth,takeoff\n100,40\n", "do not settle"),
        ("$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M\n" * 2, "as in lon=5 lat=3"),
        ("1 150.1 2.2\n2 150.2 2.3\n", "as in lon=2 lat=3"),
        ("0.5 0.5 0.5 0.5\n0.6 0 0 0.8\n", "as in vector='1-4'"),
        ("X,Y,Z\n10,50,0\n", "for longitude and latitude, use lon='X' lat='Y'"),
    ],
)
def test_refusals_point_the_right_way(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_a_range_of_columns_in_python(read):
    assert_allclose(read("0.6 0 0.8\n", vector="1-3").vectors, [[0.6, 0, 0.8]])


@pytest.mark.parametrize("format", ["parquet", "ascii.ecsv", "fits"])
def test_astropy_keeps_units_beside_unusual_columns(read, format):
    units = pytest.importorskip("astropy.units")
    from astropy.coordinates import EarthLocation
    from astropy.table import QTable

    table = QTable({"ra": [1, 2] * units.rad, "dec": [0.5, 0.6] * units.rad})
    table["site"] = EarthLocation([1, 2] * units.deg, [3, 4] * units.deg)
    expected = from_lonlat(np.degrees([1, 2]), np.degrees([0.5, 0.6]))
    assert_allclose(dirshift.read(table).vectors, expected)
    assert_allclose(read(written(lambda path: table.write(path, format=format), "f")).vectors, expected)


def test_planes_stay_at_their_sites(command):
    geopandas = pytest.importorskip("geopandas")
    sites = geopandas.points_from_xy([10, 11], [50, 51], crs=4326)
    planes = geopandas.GeoDataFrame({"strike": [30, 32], "dip": [45, 44]}, geometry=sites)
    planes.to_file("in.gpkg", layer="planes")
    planes.to_crs(3857).buffer(1).to_file("in.gpkg", layer="outcrops")
    run = shlex.split("cluster in.gpkg --strike strike --dip dip --bandwidth 0.1")
    for name, load in (("o.geojson", geopandas.read_file), ("o.parquet", geopandas.read_parquet)):
        assert command(*run, "--output", name)[0] == 0
        assert load(name).get_coordinates().to_numpy().tolist() == [[10, 50], [11, 51]]
    assert "GeoJSON needs places" in command(*run, "--modes", "m.geojson")[2]
    assert_allclose(dirshift.read("in.gpkg").vectors, from_lonlat([10, 11], [50, 51]))


def test_text_gets_its_types_in_the_output(command):
    Path("in").write_text("lon;lat;mag;felt;people\n10,5;50;3,4;true;1,200\n11;51;4;false;2,500\n")
    for name in ("o.geojson", "o.parquet"):
        assert command("cluster", "in", "--bandwidth", 0.1, "--output", name)[0] == 0
    expected = {"lon": 10.5, "lat": 50, "mag": 3.4, "felt": True, "people": "1,200", "cluster": 0}
    assert json.loads(Path("o.geojson").read_text())["features"][0]["properties"] == expected
    assert pd.read_parquet("o.parquet").iloc[0].to_dict() == expected


def test_a_projected_point_without_coordinates_has_no_geometry(command):
    geometries = [{"type": "Point", "coordinates": [1e6, 2e6]}, {"type": "Point"}]
    features = [{"type": "Feature", "properties": {}, "geometry": geometry} for geometry in geometries]
    crs = {"type": "name", "properties": {"name": "EPSG:3857"}}
    Path("in").write_text(json.dumps({"type": "FeatureCollection", "features": features, "crs": crs}))
    assert command("cluster", "in", "--bandwidth", 0.1, "--output", "o.geojson")[0] == 0
    assert json.loads(Path("o.geojson").read_text())["features"][1]["geometry"] is None


@pytest.mark.parametrize("mark", [";", "|", "\t"])
@pytest.mark.parametrize("count", [5, 300])
def test_a_mark_inside_a_cell_of_every_row_is_no_separator(tmp_path, mark, count):
    path = tmp_path / "tagged.csv"
    path.write_text("lon,lat,tags\n" + "".join(f"{row / 4},11.5,red{mark}green\n" for row in range(count)))
    assert dirshift.read(path).table["tags"].tolist() == [f"red{mark}green"] * count
