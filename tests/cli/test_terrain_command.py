"""`geocoord terrain`, always against a server of the test's own on loopback."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from made_up_terrain import write_terrain

from geocoord.geography._plane import Plane, circle
from geocoord.geography.terrain._download import Square, squares_of

# So weak that its contour is the least distance. It names the folder that is yet to be downloaded.
STATION = """
name = "Malta"
latitude = 35.9
longitude = 14.44
rain_zone = "K"
horizon = {dem = "malta-terrain", antenna_height_m = 10}
[[links]]
name = "uplink"
direction = "transmit"
band_mhz = [14300, 14400]
satellite_longitude_deg = 14
gain_dbi = 50
power_density_dbw_hz = -120
"""
LAND = [(35, 14), (36, 14), (36, 15), (37, 14), (37, 15), (37, 13)]
MALTA = "Copernicus_DSM_COG_30_N35_00_E014_00_DEM"


class Handler(BaseHTTPRequestHandler):
    def do_HEAD(self):
        self.answer(head=True)

    def do_GET(self):
        self.answer(head=False)

    def answer(self, head):
        server, name = self.server, self.path.rpartition("/")[2].removesuffix(".tif")
        if head and not server.heads:
            return self.send_error(501)
        if name not in server.files or self.path not in (f"/dem/{name}/{name}.tif", "/dem/tileList.txt"):
            return self.send_error(404)
        content, asked = server.files[name], self.headers["Range"]
        start = int(asked[6:-1]) if asked and server.resumes else 0
        self.send_response(206 if start else 200)
        self.send_header("Content-Length", len(content) - start)
        self.send_header("Content-Range", f"bytes {start}-{len(content) - 1}/{len(content)}")
        self.end_headers()
        if not head:
            server.sent.append((name, start))
            self.wfile.write(content[start : server.cut.get(name)])
        return None

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as one:
        one.files, one.sent, one.cut, one.resumes, one.heads = {}, [], {}, True, True
        for south, west in LAND:
            # As the source's tiles are, half a cell off the whole degrees.
            box = (west - 1 / 240, south + 1 / 240, west + 1 - 1 / 240, south + 1 + 1 / 240)
            made = write_terrain(tmp_path / "made", *box, 25, per_degree=120)
            one.files[f"Copernicus_DSM_COG_30_N{south}_00_E{west:03}_00_DEM"] = made.read_bytes()
        threading.Thread(target=one.serve_forever, args=(0.01,), daemon=True).start()
        yield one
        one.shutdown()


@pytest.fixture
def terrain(cli, server, tmp_path):
    (tmp_path / "malta.toml").write_text(STATION)
    return lambda *more: cli("terrain", "malta.toml", "--source", f"http://127.0.0.1:{server.server_port}/dem/", *more)


def tiles(tmp_path):
    return {file.stem: file.read_bytes() for file in (tmp_path / "malta-terrain").glob("*.tif")}


@pytest.mark.parametrize("kind", ["with a list", "without a list", "without HEAD"])
def test_what_it_downloads_is_terrain(cli, terrain, server, tmp_path, kind):
    served, server.heads = dict(server.files), kind != "without HEAD"
    if kind == "with a list":
        server.files["tileList.txt"] = "\r\n".join(served).encode()
    run = terrain()
    found = tiles(tmp_path)
    assert run.status == 0 and MALTA in found and found.items() <= served.items()
    assert run.out.startswith(f"{len(found)} tiles to download, {sum(map(len, found.values())) / 1e6:.1f} MB")
    assert "Airbus" in run.out and "Airbus" in (tmp_path / "malta-terrain/CREDIT.txt").read_text(encoding="utf-8")
    # To Sicily, and out over squares that the source lacks.
    for place, ground_m in (("36.9,14.7", 25), ("35.5,13.6", 0), ("35.5,15.3", 0)):
        assert json.loads(cli("path", "malta.toml", place, "--json").out)["ends"][1]["ground_m"] == ground_m
    assert terrain().out.startswith("0 tiles to download")


@pytest.mark.parametrize("resumes", [True, False])
def test_a_cut_download_leaves_no_tile_and_resumes(terrain, server, tmp_path, resumes):
    server.cut, server.resumes = {MALTA: 20_000}, resumes
    run = terrain()
    assert run.status == 1 and "N35E014: the download was cut short" in run.err
    assert tiles(tmp_path) and MALTA not in tiles(tmp_path)
    server.cut, server.sent = {}, []
    assert terrain().status == 0 and server.sent == [(MALTA, 20_000 * resumes)]
    assert tiles(tmp_path)[MALTA] == server.files[MALTA] and not list(tmp_path.rglob("*.part"))


@pytest.mark.parametrize("fault", ["cut at the source", "a web page", "another tile"])
def test_a_broken_tile_is_not_kept(terrain, server, tmp_path, fault):
    good, other = list(server.files.values())[:2]
    server.files[MALTA] = {"cut at the source": good[:-9000], "a web page": b"<html>", "another tile": other}[fault]
    run = terrain()
    assert run.status == 1 and "N35E014: what came is damaged" in run.err
    assert not list(tmp_path.rglob(f"*{MALTA}*"))


def test_land_that_the_source_lacks_is_not_taken_for_sea(cli, terrain, server):
    del server.files["Copernicus_DSM_COG_30_N36_00_E014_00_DEM"]
    assert "no tile of N36E014" in terrain().err
    assert "lacks N36E014" in cli("path", "malta.toml", "36.9,14.7").err


def test_nothing_is_written_by_a_dry_run_or_from_a_wrong_source(terrain, server, tmp_path):
    run = terrain("--dry-run")
    assert (run.status, server.sent) == (0, []) and " MB" in run.out
    server.files = {"tileList.txt": MALTA.encode()}
    assert "but does not have it" in terrain().err
    server.files = {}
    run = terrain()
    assert run.status == 1 and "has none of this area's tiles" in run.err
    assert not (tmp_path / "malta-terrain").exists()


def test_a_source_must_be_a_web_address(cli, examples, tmp_path):
    run = cli("terrain", examples / "malta.toml", "--source", tmp_path.as_uri())
    assert run.status == 2 and "http or https" in run.err


def test_squares_on_both_sides_of_180():
    squares = squares_of(Plane(-17, 180).unproject(circle(20)))
    assert [one.name for one in squares] == ["S18W180", "S18E179", "S17W180", "S17E179"]
    assert Square(-1, -9).stem == "Copernicus_DSM_COG_30_S01_00_W009_00_DEM"
