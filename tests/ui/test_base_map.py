import pytest
from streamlit.testing.v1 import AppTest

from hgap.model import InputError
from hgap.ui.base_map import tile_server


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("HGAP_TILE_URL", "https://tiles.example.org/{z}/{x}.png"),
        ("HGAP_TILE_URL", "https://{s}.example.org/{z}/{x}/{y}.png"),
        ("HGAP_TILE_URL", "tiles.example.org/{z}/{x}/{y}.png"),
        ("HGAP_TILE_CREDIT_URL", "javascript:void(0)"),
    ],
)
def test_a_wrong_setting_is_named(monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    with pytest.raises(InputError, match=f"^{name} must"):
        tile_server()


def test_a_wrong_setting_disables_the_switch(monkeypatch):
    monkeypatch.setenv("HGAP_TILE_URL", "nowhere")
    app = AppTest.from_string(
        "from types import SimpleNamespace\n"
        "from hgap.ui.page_state import PageState\n"
        "from hgap.ui.widgets import base_map_switch\n"
        "assert not base_map_switch(SimpleNamespace(page_state=PageState(base_map=True)))"
    )
    (switch,) = app.run(timeout=60).toggle
    assert not app.exception
    assert switch.disabled
    assert "must be a web address" in switch.help
