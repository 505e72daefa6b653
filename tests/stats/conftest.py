import pytest

import dirshift


@pytest.fixture
def azores(shared):
    path = shared("field/palaeomagnetism_azores.csv")
    return [dirshift.read(path, where=f"dir_polarity == {polarity}").vectors for polarity in "nr"]


@pytest.fixture
def animals(shared):
    def read(*tests):
        return dirshift.read(shared("field/camera_traps_kerinci.csv"), angle="Time", period=1, where=list(tests))

    return read
