"""The scikit-learn estimators. They check their input, call a method, and present its `Result`."""

from .adaptive import AdaptiveMeanShift
from .blurring import BlurringMeanShift
from .kde import DirectionalKDE
from .mean_shift import DirectionalMeanShift
from .mixture import DirectionalMixture

__all__ = ["AdaptiveMeanShift", "BlurringMeanShift", "DirectionalKDE", "DirectionalMeanShift", "DirectionalMixture"]
