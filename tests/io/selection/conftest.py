import pytest


@pytest.fixture
def saved(tmp_path):
    """Writes a text to a file."""

    def save(text, name="table.csv"):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return save
