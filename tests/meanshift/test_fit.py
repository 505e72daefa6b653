import numpy as np
import pytest

from dirshift import BlurringMeanShift, DirectionalMeanShift, DirshiftWarning, select_bandwidth, vmf

Q = 200
AXES = np.eye(Q + 1)[:4]
AT_HIGH_Q = {
    "long mean": vmf.Mixture(AXES, 150).sample(300, 0)[0],
    "mean near zero": vmf.Mixture(np.vstack([AXES, -AXES]), 150).sample(300, 0)[0],
}


@pytest.mark.parametrize(
    "model", [DirectionalMeanShift(), DirectionalMeanShift(significance=0.05), BlurringMeanShift()]
)
@pytest.mark.parametrize("name", AT_HIGH_Q)
def test_a_selector_that_leaves_every_point_alone_says_so(model, name):
    with pytest.warns(DirshiftWarning) as caught:
        model.fit(AT_HIGH_Q[name])
    (message,) = [str(warning.message) for warning in caught]
    assert "smooths too little: 300 of 300" in message and "bandwidth='stable'" in message


def test_a_bandwidth_that_the_user_gave_needs_no_warning():
    X = AT_HIGH_Q["mean near zero"]
    assert len(DirectionalMeanShift(select_bandwidth(X)).fit(X).cluster_centers_) == 300
