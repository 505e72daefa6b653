import pytest

import dirshift


@pytest.fixture
def read(tmp_path):
    """Read content from a file whose name says nothing of its format."""

    def write_and_read(content, **options):
        (tmp_path / "f").write_bytes(content.encode() if isinstance(content, str) else content)
        return dirshift.read(tmp_path / "f", **options)

    return write_and_read
