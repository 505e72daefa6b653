import json
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import dirshift
from dirshift import DirshiftWarning, from_angles, from_lonlat, from_strike_dip, to_strike_dip

quietly = pytest.mark.filterwarnings("ignore::dirshift.DirshiftWarning")


def first_row(found):
    return {name: values[0] for name, values in found.convention.coordinates(found.vectors).items()}


@given(st.floats(0, 359.9), st.floats(0.1, 89.9))
def test_a_pole_is_normal_to_its_plane(strike, dip):
    s, d = np.radians([strike, dip])
    along = [np.cos(s), np.sin(s), 0]
    down_dip = [-np.sin(s) * np.cos(d), np.cos(s) * np.cos(d), np.sin(d)]
    pole = from_strike_dip(strike, dip)
    assert_allclose(pole[0], np.cross(along, down_dip), atol=1e-12)
    for either in (pole, -pole):
        assert_allclose(from_strike_dip(*to_strike_dip(either)), pole, atol=1e-12)


@pytest.mark.parametrize(
    "text",
    [
        "strike,dip\n30,45",
        "Strike (RHR),Dip Angle\n030,45",
        "strike dip\n210 45SE",
        "strike,dip\n210,45S",
        "strike dip\nN30E 45SE",
        "strike,dip\nS 30 W,45 E",
        "strike,dip,dip_dir\n210,45,SE",
        "strike,dip,side\n210,45,SE",
        "dip,dip direction\n45,120",
        "DipAzimuth,Dip\n120,45SE",
        "strike,dip,dip_direction\n30,45,120",
        "strike,dip,dip_direction\n210,45,120",
        "x,y,z,strike,dip\n5000,200,12,30,45",
    ],
)
def test_one_plane_in_many_spellings(read, text):
    found = read(text)
    assert found.axial
    assert_allclose(found.vectors, [[0.5**1.5, -((0.75 * 0.5) ** 0.5), 0.5**0.5]])
    assert [first_row(found)[key] for key in ("strike", "dip", "dip_direction")] == pytest.approx([30, 45, 120])


def test_steep_planes_are_one_set_without_being_told(command):
    Path("in").write_text("strike,dip\n" + "30,88\n210,88\n32,86\n208,86\n" * 5)
    (mode,) = json.loads(command("cluster", "in", "--bandwidth", 0.2, "--json", "--plot", "net.png")[1])["modes"]
    assert mode["dip"] == pytest.approx(90, abs=0.01) and mode["strike"] % 180 == pytest.approx(30, abs=0.01)
    assert len(dirshift.DirectionalMeanShift(0.2).fit(dirshift.read("in")).cluster_centers_) == 1


@quietly
@pytest.mark.parametrize(
    ("text", "options", "vector", "coordinates"),
    [
        ("lon,colatitude\n40,20", {}, from_lonlat(40, 70), {"lon": 40, "colatitude": 20}),
        ("lon,Co-latitude\n40,120", {"lon": 1, "lat": 2}, from_lonlat(40, -30), {"colatitude": 120}),
        ("az,alt\n200,30", {}, from_lonlat(200, 30), {"azimuth": 200, "elevation": 30}),
        ("azimuth,zenith_angle\n200,30", {}, from_lonlat(200, 60), {"zenith": 30}),
        ("trend,plunge\nS20W,30", {}, from_lonlat(200, 30), {"bearing": "S20W"}),
        ("lat,lon,ns,ew\n33,70,S,W", {}, from_lonlat(-70, -33), {"lon": -70}),
        ("a,b2,lat,lon\nWest,South,33,70", {}, from_lonlat(-70, -33), {"lat": -33}),
        ("hemisphere,lat,lon\nSW,33,70", {}, from_lonlat(-70, -33), {}),
        ("lat,lon,size\n33,70,S", {}, from_lonlat(70, 33), {}),
        ("lat,lon,wind\n33,70,SW", {}, from_lonlat(70, 33), {}),
        ("lat,ns,lon,ew\n4807.038,N,01131.000,W", {}, from_lonlat(-11 - 31 / 60, 48.1173), {"lat_nmea": "4807.0380 N"}),
        ("lat,lon\n4807.038S,1131.0E", {}, from_lonlat(11 + 31 / 60, -48.1173), {}),
        ("lat,lon\n0030.000,00015.000", {}, from_lonlat(0.25, 0.5), {}),
        ("geom\nSRID=3857;POINT(1113194.9079327357 0)", {}, from_lonlat(10, 0), {"lon": 10}),
        ("bearing\nN38W", {}, from_angles(322), {"angle": 322, "bearing": "N38W"}),
        ("direction\n364", {}, from_angles(4), {"angle": 4}),
        ("direction\n47:30", {}, from_angles(47.5), {"angle": 47.5}),
        ("phase\n23:30", {}, from_angles(23.5, 24), {"angle": 23.5, "time": "23:30"}),
        ("time\n12:15 AM", {}, from_angles(0.25, 24), {"time": "00:15"}),
        ("id,t\na,1:30 p.m.", {"angle": "t", "period": 1440}, from_angles(13.5, 24), {"angle": 810}),
        ("id,t\na,0130", {"angle": "t", "period": 24}, from_angles(1.5, 24), {"time": "01:30"}),
        ("hour\n26.25", {}, from_angles(2.25, 24), {"angle": 2.25}),
        ("t\n2024-03-06T18:00+09:00", {"angle": "t", "period": 24}, from_angles(270), {"time": "18:00"}),
        ("t\n2024-03-06 12:00", {"angle": "t", "period": "week"}, from_angles(2.5, 7), {"time": "Wed 12:00"}),
        ("t\n2023-03-15", {"angle": "t", "period": "year"}, from_angles(73, 365), {"time": "Mar 15"}),
        ("e0,e1,e2\n0,0.6,0.8", {}, [[0, 0.6, 0.8]], {}),
        ("0,1,2,3\n0,0,0.6,0.8", {}, [[0, 0, 0.6, 0.8]], {}),
    ],
)
def test_conventions_in_and_out(read, text, options, vector, coordinates):
    found = read(text + "\n", **options)
    assert_allclose(found.vectors, vector, atol=1e-10)
    assert {key: first_row(found)[key] for key in coordinates} == pytest.approx(coordinates)


def test_frames_of_the_sky_agree_with_astropy(command):
    coordinates = pytest.importorskip("astropy.coordinates")
    sky = coordinates.SkyCoord([10, 150, 280], [40, -60, 5], unit="deg")
    ecliptic = sky.barycentricmeanecliptic
    frame = pd.DataFrame({"glon": sky.galactic.l.deg, "glat": sky.galactic.b.deg})
    frame = frame.assign(ecl_lon=ecliptic.lon.deg, ecl_lat=ecliptic.lat.deg, ra=sky.ra.deg, dec=sky.dec.deg)
    assert dirshift.read(frame).convention.labels == ("ra", "dec")
    with pytest.raises(ValueError, match="2 sets"):
        dirshift.read(frame.assign(glat=frame.glat + 1))
    for columns, name in [(["glon", "glat"], "galactic"), (["ecl_lon", "ecl_lat"], "ecliptic")]:
        frame[columns].to_csv("in.csv")
        status, out, _ = command("cluster", "in.csv", "--bandwidth", 0.1, "--plot", "sky.png")
        assert status == 0 and name in out and "km" not in out


def test_calms_are_not_north(read):
    found = read("wind_dir,gust_speed,wind_speed\n0,3,0\n360,0,5\n0,0,2\nCalm,,\nVRB,,1\nM,,\n230,9,4\n")
    assert found.skipped == {"calm": 2, "missing coordinates": 2}
    assert_allclose(found.vectors, from_angles([0, 0, 230]), atol=1e-15)
    with pytest.warns(DirshiftWarning, match="both 0 and 360"):
        read("wind_dir\n0\n360\n230\n")


@pytest.mark.parametrize(
    ("text", "suggestions"),
    [
        ("theta,phi\n0.5,4\n0.52,4.02\n", 2),
        ("theta,phi\n0.5,2\n0.52,2.02\n", 2),
        ("azimuth,dip\n100,40\n110,42\n", 3),
        ("azimuth,elevation\n100,1400\n110,1420\n", 1),
        ("lon,direction\n100,40\n110,42\n", 1),
        ("strike,dip,dip_direction\n30,45,200\n40,50,100\n", 2),
        ("lat,lon,wind dir\n33,70,100\n33,70,120\n33,70,110\n", 2),
        ("lat,lon,-x lat,-x lon\n33,70,10,20\n34,71,11,21\n", 2),
        ("lat,lon,lat_dir,lon_dir,lat2,p_lat,p_lon\n33,70,N,E,,10,20\n34,71,N,E,,11,21\n", 2),
        ("lon,lat\n35,139\n36,140\n", 1),
        ("lat,lon\n4807.038,1131.0\n4808.0,1132.5\n", 1),
        ("lon,lat\n10,50\n11,north\n12,51\n", 1),
        ("a 10 50\nb 11 51\n", 2),
        ("id,time\n1,2024-03-06\n2,2024-03-08\n", 2),
        ("x,y,z\n1,2,3\n2,3,4\n", 2),
    ],
)
def test_every_suggestion_works(command, text, suggestions):
    Path("in").write_text(text)
    status, _, error = command("cluster", "in", "--bandwidth", 0.1)
    value = r"(?: '[^']*'| (?!or\b|to\b|if\b)[\w:]+)?"
    found = re.findall(rf"--[a-z-]+{value}(?: --[a-z-]+{value})*", error)
    assert status == 2 and len(found) == suggestions, error
    for suggestion in found:
        assert command("cluster", "in", "--bandwidth", 0.1, *shlex.split(suggestion))[0] == 0, suggestion


def test_the_advice_on_calms_works(command):
    Path("in").write_text("wind dir\n0\n360\nVRB\nSW\n")
    advice = command("cluster", "in", "--bandwidth", 0.1)[2].partition(" use ")[2]
    assert json.loads(command("cluster", "in", "--bandwidth", 0.1, "--json", *shlex.split(advice))[1])["n"] == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lon,lat\nabc,def\nghi,jkl\n", "cannot be read"),
        ("strike,dip\n30,120\n", "outside 0 to 90"),
        ("strike,dip\n0,45N\n", "along its own strike"),
        ("dip_direction,dip\n120,45NW\n", "dips away"),
        ("lat,lat_hemisphere,lon\n-33,N,70\n", "contradicts"),
        ("geometry\nPOINT (1 2 3 4 5)\n", "not one point"),
    ],
)
def test_skipping_is_not_suggested_when_no_row_would_remain(read, text, message):
    with pytest.raises(ValueError, match=message) as caught:
        read(text)
    assert "skip_invalid" not in str(caught.value)


def test_real_faults_and_wind(shared, command):
    faults = dirshift.read(shared("crete_faults_strike_dip.txt"))
    dips_south_east = faults.table["Dip"].str.contains("[SE]").to_numpy(bool)
    labels = dirshift.DirectionalMeanShift().fit(faults).labels_
    between_the_sets = (faults.table["Strike"] == "112").to_numpy(bool)
    assert_array_equal((labels == labels[0])[~between_the_sets], dips_south_east[~between_the_sets])
    means = np.array([faults.vectors[rows].mean(axis=0) for rows in (dips_south_east, ~dips_south_east)])
    assert_allclose(sorted(np.transpose(dirshift.to_lonlat(means)).tolist()), [[-40, 28], [150, 30]], atol=1.5)
    summary = command("cluster", shared("crete_faults_strike_dip.txt"), "--auto", "--json")[1]
    assert [mode["size"] for mode in json.loads(summary)["modes"]] == [20, 18]
    path = shared("noaa_lcd_atlanta_2020_wind.csv.gz")
    with pytest.raises(ValueError, match="columns: angle='HourlyWindDirection'"):
        dirshift.read(path)
    wind = dirshift.read(path, angle="HourlyWindDirection")
    assert (len(wind.vectors), wind.skipped) == (1790, {"calm": 133, "missing coordinates": 19 + 56})
