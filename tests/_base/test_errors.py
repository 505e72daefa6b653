import pickle
import warnings

import pytest

import dirshift
from dirshift._base.errors import InputError, Option, describe, mentioning
from dirshift.cli.console import as_flag


def test_one_message_has_a_spelling_for_each_caller():
    error = InputError("a.csv: {user's text}: ", *mentioning("give {lon} or {skip_invalid}", skip_invalid=True))
    for copy in (error, pickle.loads(pickle.dumps(error))):
        assert str(copy) == "a.csv: {user's text}: give lon or skip_invalid=True"
        assert describe(copy, as_flag) == "a.csv: {user's text}: give --lon or --skip-invalid"


def test_a_suggested_flag_is_safe_to_paste():
    assert as_flag(Option("lon", "$(date)")) == "--lon '$(date)'"


def test_a_warning_points_at_the_callers_line():
    with pytest.warns(dirshift.DirshiftWarning) as caught:
        dirshift.DirectionalKDE().fit([[1, 0], [-1, 0]])
    assert caught[0].filename == __file__


def test_users_can_issue_the_warning_themselves():
    with pytest.warns(dirshift.DirshiftWarning, match="^plain text$"):
        warnings.warn("plain text", dirshift.DirshiftWarning, stacklevel=1)
