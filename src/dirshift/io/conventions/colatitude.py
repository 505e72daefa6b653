"""Longitude and the angle from the north pole, as physics and HEALPix have them."""

from . import angles
from .pairs import FromThePole


class Colatitude(FromThePole):
    kind = "colatitude"
    subject = "sphere"
    description = "longitude and colatitude"
    options = keys = ("lon", "colatitude")
    first = angles.LONGITUDE
