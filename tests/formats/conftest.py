import pytest

from hardcover.formats import read


@pytest.fixture
def load(tmp_path):
    """Read text or bytes as a file of the given name."""

    def load(content, name="input", format=None, **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read(path, format, **options)

    return load
