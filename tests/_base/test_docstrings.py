from dirshift._base.docstrings import other_parameters

SHARED = """
a : int
    Shared, on
    two lines.
b : int
    Shared too.
unused : int
    Left out.
"""


def test_shared_parameters_follow_the_signature_and_yield_to_the_docstring():
    @other_parameters(SHARED)
    def function(self, b, a):
        """Summary.

        Parameters
        ----------
        b : str
            Its own.

        Returns
        -------
        int
        """

    parameters = "Parameters\n----------\nb : str\n    Its own.\na : int\n    Shared, on\n    two lines."
    assert function.__doc__ == f"Summary.\n\n{parameters}\n\nReturns\n-------\nint"


def test_a_function_whose_docstring_was_stripped_stays_as_it_is():
    assert other_parameters(SHARED)(lambda a: None).__doc__ is None
