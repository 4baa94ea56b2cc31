import pytest


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "reference").write_bytes(text.encode(encoding))
        return tmp_path / "reference"

    return save
