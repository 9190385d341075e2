"""The base map, from a tile server on loopback."""

import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from tests.browser.driving import serve, settle, upload
from tests.maps import T_OSM, save

TILE = b"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 8">
<rect width="8" height="8" fill="tan" stroke="black" stroke-width="0.1"/></svg>"""


class Tiles(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked[self.path] = self.headers["Referer"]
        self.send_response(200)
        self.send_header("Content-Type", "image/svg+xml")
        self.end_headers()
        self.wfile.write(TILE)

    def log_message(self, *_):
        pass


@pytest.fixture
def tiles():
    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        server.url, server.asked = f"http://127.0.0.1:{server.server_port}", {}
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def server(tiles, monkeypatch):
    monkeypatch.setenv("HGAP_TILE_URL", tiles.url + "/{z}/{y}/{x}")
    monkeypatch.setenv("HGAP_TILE_CREDIT", "© <b>Town</b> survey")
    monkeypatch.setenv("HGAP_TILE_CREDIT_URL", f"{tiles.url}/terms")
    with serve() as running:
        yield running


def test_tiles_come_from_the_chosen_server_and_credits_are_links(page, server, tiles, tmp_path):
    upload(page, save(tmp_path, "town.osm", T_OSM))
    assert not tiles.asked
    page.get_by_text("Base map").click()
    settle(page)
    expect(page.locator(".st-key-map .tiles img.loaded").first).to_be_visible()
    path, referrer = next(iter(tiles.asked.copy().items()))
    zoom, y, x = map(int, re.fullmatch(r"/(\d+)/(\d+)/(\d+)", path).groups())
    # 10° E is 190/360 of the way across, and 50° N is 0.3391 of the way down Mercator's square.
    assert (x / 2**zoom, y / 2**zoom) == pytest.approx((190 / 360, 0.3391), abs=0.001)
    assert referrer == f"{server.url}/"

    streets, base = page.locator(".st-key-map .credit a").all()
    expect(streets).to_have_attribute("href", "https://www.openstreetmap.org/copyright")
    expect(base).to_have_text("Base map © <b>Town</b> survey")
    with page.expect_popup() as opened:
        base.click()
    expect(opened.value).to_have_url(f"{tiles.url}/terms")
