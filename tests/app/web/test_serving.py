"""How the page is served: its policy, a proxy's prefix, and the tile backdrop."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect
from pydantic import ValidationError

from app.settings import Settings
from tests.support.planner import town
from tests.support.problems import quick_problem
from tests.support.processes import until


@pytest.fixture
def tiles():
    """A tile server on loopback, which notes what it is asked for."""

    class Tile(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            self.send_response(200)
            self.send_header("Content-Type", "image/svg+xml")
            self.end_headers()
            self.wfile.write(b'<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>')

    with ThreadingHTTPServer(("127.0.0.1", 0), Tile) as server:
        server.asked = []
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def test_the_policy_allows_only_the_services_own_files(client):
    policy = client.get("/").headers["content-security-policy"]
    sources = dict(directive.split(maxsplit=1) for directive in policy.split("; "))
    assert set(sources.values()) == {"'none'", "'self'"}
    assert sources["default-src"] == sources["frame-ancestors"] == sources["base-uri"] == "'none'"


def test_an_upgrade_cannot_leave_old_modules_in_a_browser(client):
    for path in ("/", "/page/main.js", "/page/leaflet/leaflet-src.esm.js"):
        assert client.get(path).raise_for_status().headers["cache-control"] == "no-cache"
    assert client.get("/page/absent.js").status_code == 404


@pytest.mark.parametrize(
    "address",
    [
        "tiles.example.org/{z}/{x}/{y}",
        "https://a b/{z}/{x}/{y}",
        "https://a/{z}/{x}",
        "https://a/{z}/{x}/{y}/{key}",
    ],
)
def test_a_tile_address_that_could_not_work_is_refused(address):
    with pytest.raises(ValidationError, match="must be a tile address"):
        Settings(tile_url=address)


def test_it_works_under_a_prefix_and_shows_tiles_only_under_real_places(planner, start, tiles):
    host, credit = f"127.0.0.1:{tiles.server_port}", '© <b>"Our" survey</b>'
    settings = {
        "root_path": "/planning",
        "tile_url": f"http://{host}/{{z}}/{{x}}/{{y}}",
        "tile_credit": credit,
    }
    planner.use(start("serve", "--no-worker", **settings).ready().url)
    planner.expected_hosts.add(host)
    paths = []
    planner.page.on("request", lambda request: paths.append(request.url))
    planner.open(quick_problem(stops=[]))
    assert planner.pixels() > 0
    assert all(path.startswith(f"{planner.url}/") for path in paths)

    planner.open(town())
    expect(planner.page.locator("#map")).to_contain_text(credit)
    zoom, x, _ = map(int, until(lambda: tiles.asked)[0].split("/")[1:])
    assert 360 * x / 2**zoom - 180 == pytest.approx(15.05, abs=0.2)
