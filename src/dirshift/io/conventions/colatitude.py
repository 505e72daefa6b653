"""Longitude and the angle from the north pole, as physics and HEALPix have them."""

from collections.abc import Iterator

from ..names import Names
from . import angles
from .form import Rank
from .pairs import FromThePole


class Colatitude(FromThePole):
    kind = "colatitude"
    subject = "sphere"
    description = "longitude and colatitude"
    options = roles = keys = ("lon", "colatitude")
    first = angles.LONGITUDE
    rank = Rank.USUAL_PAIR

    def find(self, names: Names) -> Iterator[tuple[tuple[int, ...], Rank]]:
        yield from super().find(names)
        for phi in names.exactly("phi")[:1]:
            yield from (((phi, column), Rank.OTHER_PAIR) for column in names.having("colatitude"))
        for theta, phi in theta_and_phi(names):  # physicists and mathematicians swap these
            yield (phi, theta), Rank.GUESS
            yield (theta, phi), Rank.GUESS


def theta_and_phi(names: Names) -> list[tuple[int, int]]:
    thetas = [column for column in names.having("angle") if "theta" in names[column].words]
    return list(zip(thetas, names.having("phi"), strict=False))
