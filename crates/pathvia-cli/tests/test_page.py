"""The HTML page, in headless Chromium."""

import math

import pytest
from browsing import BLUE, COUNT_PIXELS, ORANGE, RED, centre, column, marks, settle

TOWN = "solve town.csv --undirected --from Depot --to Station"


@pytest.fixture
def show(pathvia, browser):
    """Solves and opens the page. Afterwards there must have been no error and no request but for the page."""
    page = browser.new_page(viewport={"width": 1300, "height": 800}, offline=True)
    address = (pathvia.directory / "route.html").as_uri()
    errors, requests = [], []
    page.on("console", lambda message: errors.append(message.text) if message.type == "error" else None)
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: requests.append(request.url))

    def show(command, code=0):
        answer = pathvia.json(f"{command} -o route.html", code=code)
        page.goto(address)
        settle(page)
        return page, answer

    yield show
    page.close()
    assert (errors, requests) == ([], [address])


@pytest.mark.parametrize("coordinates", ["--node-table town-nodes.csv", ""])
def test_the_page_shows_the_route_its_stops_and_its_legs(show, coordinates):
    page, answer = show(f"{TOWN} {coordinates} --via Windmill,Harbour,Museum")
    assert marks(page) == dict(zip(answer["stops"], "S1234", strict=True))
    assert column(page, 3) == answer["stops"][1:]
    assert column(page, 4) == [str(leg["cost"]) for leg in answer["legs"]]
    assert page.inner_text("#status") == "optimal"
    assert f"Lower bound\n{answer['cost']}" in page.inner_text("#facts")
    assert page.evaluate(COUNT_PIXELS, BLUE) > 1000


def test_the_map_zooms_and_pans(show):
    page, _ = show(f"{TOWN} --node-table town-nodes.csv --via Market,Castle")
    market, castle = centre(page, "Market"), centre(page, "Castle")
    apart = math.dist(market, castle)
    assert market[0] < castle[0]
    assert market[1] < castle[1], "north is up"

    page.click("#zoom-in")
    assert math.dist(centre(page, "Market"), centre(page, "Castle")) == pytest.approx(2 * apart, abs=2)

    page.click("#fit-query")
    page.mouse.move(*market)
    assert page.inner_text("#tooltip") == "Market"
    page.mouse.wheel(0, -300)
    page.wait_for_function(
        "(x) => document.querySelector('[data-node=Castle]').getBoundingClientRect().x > x", arg=castle[0]
    )
    assert centre(page, "Market") == pytest.approx(market, abs=2)

    page.mouse.down()
    page.mouse.move(market[0] - 100, market[1] + 50)
    page.mouse.up()
    assert centre(page, "Market") == pytest.approx((market[0] - 100, market[1] + 50), abs=2)


def test_paths_legs_and_nodes_can_be_chosen(show):
    page, answer = show(f"{TOWN} --via Windmill --best 3")
    page.select_option("#rank", index=2)
    assert column(page, 5)[-1] == str(answer["paths"][2]["cost"])

    assert page.evaluate(COUNT_PIXELS, ORANGE) == 0
    page.click("#legs tbody tr")
    settle(page)
    assert page.evaluate(COUNT_PIXELS, ORANGE) > 200

    page.fill("#find", "lighth")
    page.press("#find", "Enter")
    assert page.inner_text("#tooltip") == "Lighthouse"


def test_with_no_path_the_cause_is_highlighted(show):
    page, answer = show(f"{TOWN} --node-table town-nodes.csv --via Lighthouse,Mill", code=3)
    assert page.text_content("#reason") == answer["reason"]
    assert page.get_attribute("#marks .cause", "data-node") == "Lighthouse"
    assert page.get_attribute("#marks .bottleneck", "data-node") == "Pier"
    assert page.evaluate(COUNT_PIXELS, RED) > 100


def test_names_stay_text(show, awkward_names):
    page, _ = show("solve awkward.json --query awkward-query.json")
    assert column(page, 2) == awkward_names[:-1]
    assert page.evaluate("() => [window.injected, document.images.length]") == [None, 0]


def test_a_trip_through_waypoints_shows_their_names_and_streets(pathvia, show):
    village = (pathvia.root / "crates/pathvia-cli/tests/maps/village.osm").read_text(encoding="utf-8")
    pathvia.write("map.osm", village.replace('k="maxspeed" v="50"', 'k="name" v="Ring &lt;b>"'))
    points = (
        '<wpt lat="-40.001" lon="-20.002"><name>&lt;i>Mill</name></wpt><wpt lat="1" lon="1"><name>Wreck</name></wpt>'
    )
    pathvia.write("stops.gpx", f"<gpx>{points}</gpx>")
    page, _ = show("solve map.osm --from 4 --round-trip --revisit --via-file stops.gpx --skip-unreachable")
    first_leg = ["1", "Ring <b> (4)", "<i>Mill", "170 m", "170 m", "", "via Ring <b>"]
    assert page.locator("#legs td").all_text_contents()[:7] == first_leg
    assert page.locator("#facts dd").all_text_contents()[:3] == ["341 m (length)", "170 m (1 edge)", "Wreck"]
    page.fill("#find", "mill")
    page.press("#find", "Enter")
    assert page.text_content("#tooltip") == "<i>Mill (5)"


def test_a_backup_has_its_own_line_marks_and_legs(show):
    page, answer = show(f"{TOWN} --via Museum --backup node --backup-via Harbour")
    assert marks(page) == {"Depot": "S", "Museum": "1", "Station": "2", "Harbour": "B1"}
    assert column(page, 1) == ["1", "2", "B1", "B2"]
    assert page.locator("#facts dd.backup").text_content() == str(answer["backup"]["cost"])
    assert page.evaluate(COUNT_PIXELS, [0xC2, 0x25, 0x8C]) > 300


def test_stretches_that_are_walked_twice_are_shown(pathvia, show):
    # A ring of 24 with one dead end, which is the only edge to be taken twice.
    ring = "".join(f"{node},{(node + 1) % 24},1\n" for node in range(24))
    pathvia.write("ring.csv", f"from,to,cost\n{ring}5,end,3\nend,5,3\n")
    page, answer = show("solve ring.csv --from 0 --round-trip --revisit --via-all-edges --via end")
    assert (answer["cost"], page.locator("#facts dd.repeat").text_content()) == (30, "3 (1 edge)")
    assert page.evaluate(COUNT_PIXELS, [0xFF, 0xC5, 0x3D]) > 100
    assert set(marks(page)) == {"0", "end"}
