"""The page of `pathvia serve`, in headless Chromium. SCREENSHOTS names a folder for a picture of each test's end."""

import csv
import json
import os
import random
from pathlib import Path
from urllib.parse import quote, unquote

import pytest
from browsing import BLUE, COUNT_PIXELS, RED, centre, column, marks, settle
from playwright.sync_api import expect
from serving import PATIENCE, TOWN

ERRAND = {"from": "Depot", "to": "Station", "via": ["Bakery", "Museum"]}
PHONE = {"viewport": {"width": 390, "height": 780}, "has_touch": True, "is_mobile": True, "device_scale_factor": 2}

expect.set_options(timeout=1000 * PATIENCE)


class LivePage:
    def __init__(self, page, server, directory):
        self.page, self.server = page, server
        rows = csv.DictReader((directory / "town-nodes.csv").read_text().splitlines())
        self.places = {row["id"]: (float(row["longitude"]), float(row["latitude"])) for row in rows}

    @property
    def query(self):
        return json.loads(unquote(self.page.evaluate("() => location.hash")[1:]))

    def pixel(self, *nodes):
        """The middle between nodes of the town, while all of it is shown."""
        box = self.page.locator("#map").bounding_box()
        ranges = [(min(axis), max(axis)) for axis in zip(*self.places.values(), strict=True)]
        sides = (box["width"], box["height"])
        scale = min(max(side - 140, 0.7 * side) / (high - low) for side, (low, high) in zip(sides, ranges, strict=True))
        x, y = (
            scale * (sum(self.places[node][axis] for node in nodes) / len(nodes) - sum(ranges[axis]) / 2)
            for axis in (0, 1)
        )
        return box["x"] + sides[0] / 2 + x, box["y"] + sides[1] / 2 - y

    def click(self, *nodes):
        self.page.mouse.click(*self.pixel(*nodes))

    def expect_route(self, query):
        """The address holds this query, and the page shows the API's answer to it."""
        answer = self.server.solve(query)
        expect(self.page.locator("#status")).to_have_text("optimal")
        settle(self.page)
        assert self.query == query
        assert column(self.page, 5)[-1] == str(answer["cost"])
        assert set(marks(self.page)) == set(answer["stops"])
        return answer

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def download(self, name):
        with self.page.expect_download() as download:
            self.press(name)
        return download.value.suggested_filename, Path(download.value.path()).read_bytes()


@pytest.fixture
def visit(pathvia, serve, browser, request):
    """Afterwards there must have been no error, and no request but to the server."""
    opened, errors, requests = [], [], []

    def visit(graph=TOWN, query=None, **device):
        server = serve(graph)
        page = browser.new_page(**(device or {"viewport": {"width": 1300, "height": 800}}))
        page.on("console", lambda message: errors.append(message.text) if message.type == "error" else None)
        page.on("pageerror", lambda error: errors.append(error))
        page.on("request", lambda sent: requests.append(sent.url) if not sent.url.startswith(server.address) else None)
        page.goto(server.address + (f"#{quote(json.dumps(query))}" if query else ""))
        page.wait_for_selector("body.loaded")
        opened.append(page)
        return LivePage(page, server, pathvia.directory)

    visit.errors = errors
    yield visit
    for page in opened:
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=Path(folder) / f"{request.node.name}.png")
        page.close()
    assert (errors, requests) == ([], [])


def test_a_whole_visit(visit):
    live = visit()
    page = live.page
    for node in ("Depot", "Windmill", "Harbour", "Museum"):
        live.click(node)
    query = {"from": "Depot", "via": ["Windmill", "Harbour", "Museum"]}
    live.expect_route(query)
    assert page.evaluate(COUNT_PIXELS, BLUE) > 1000

    page.mouse.move(*live.pixel("Windmill"))
    page.mouse.down()
    page.mouse.move(*live.pixel("Stadium"), steps=8)
    expect(page.locator("#legs")).to_contain_text("Stadium")
    page.mouse.up()
    query["via"][0] = "Stadium"
    live.expect_route(query)
    assert centre(page, "Stadium") == pytest.approx(live.pixel("Stadium"), abs=2), "the map has not moved"

    live.click("Museum")
    query["via"].pop()
    live.expect_route(query)

    page.get_by_role("radio", name="End").check()
    live.click("Station")
    query["to"] = "Station"
    before = live.expect_route(query)

    page.get_by_role("radio", name="Close a street").check()
    live.click("Customs", "Harbour")
    query["avoid_edges"] = [["Customs", "Harbour"], ["Harbour", "Customs"]]
    assert live.expect_route(query)["cost"] > before["cost"]

    page.get_by_role("radio", name="Stop").check()
    live.click("Lighthouse")
    query["via"].append("Lighthouse")
    expect(page.locator("#status")).to_have_text("infeasible")
    assert page.text_content("#reason") == live.server.solve(query)["reason"]
    expect(page.locator("#marks .cause")).to_have_attribute("data-node", "Lighthouse")
    expect(page.locator("#marks .bottleneck")).to_have_attribute("data-node", "Pier")
    expect(page.locator("#remedies button")).to_have_text(["Allow revisits"])
    expect(page.get_by_role("button", name="GPX")).to_be_disabled()
    live.press("Allow revisits")
    query["revisit"] = True
    live.expect_route(query)

    page.reload()
    live.expect_route(query)
    expect(page.get_by_label("Allow revisits")).to_be_checked()
    assert page.evaluate(COUNT_PIXELS, RED) > 100, "the closure is shown"

    for button, extension in [("GPX", "gpx"), ("GeoJSON", "geojson")]:
        written = live.server.ask("POST", f"/solve?format={extension}", query).body
        assert live.download(button) == (f"route.{extension}", written)
    assert json.loads(live.download("Query file")[1]) == {"version": 1, **query}

    page.get_by_role("radio", name="Close a street").check()
    live.click("Customs", "Harbour")
    live.expect_route({field: value for field, value in query.items() if field != "avoid_edges"})
    page.go_back()
    live.expect_route(query)


def test_the_switches_and_the_list(visit):
    live = visit(query=ERRAND)
    live.expect_route(ERRAND)
    live.page.get_by_label("Round trip").check()
    query = {"from": "Depot", "via": ["Bakery", "Museum", "Station"], "round_trip": True}
    live.expect_route(query)
    live.page.get_by_label("Fix the order").check()
    live.press("Visit Station earlier")
    query |= {"ordered": True, "via": ["Bakery", "Station", "Museum"]}
    assert live.expect_route(query)["stops"] == ["Depot", *query["via"], "Depot"]
    live.press("End at Museum")
    live.press("Start at Bakery")
    live.press("Remove Depot")
    live.expect_route({"from": "Bakery", "to": "Museum", "via": ["Station"], "ordered": True})
    live.press("Clear")
    expect(live.page.locator("#marks .mark")).to_have_count(0)
    assert live.page.evaluate(COUNT_PIXELS, BLUE) == 0


def test_only_what_helps_is_offered(visit):
    live = visit(query=ERRAND | {"via": ["Lighthouse"], "avoid_edges": [["Pier", "Lighthouse"]], "ordered": True})
    expect(live.page.locator("#remedies button")).to_have_text(["Skip the stops that are cut off"])
    live.page.get_by_role("button", name="Remove Station").click()
    offers = ["Reopen the closed streets", "Skip the stops that are cut off"]
    expect(live.page.locator("#remedies button")).to_have_text(offers)
    live.press(offers[0])
    live.expect_route({"from": "Depot", "via": ["Lighthouse"], "ordered": True})


def test_files_of_stops_and_query_files_can_be_dropped(pathvia, visit):
    live = visit()

    def drop(name, text):
        fill = "([name, text]) => { const it = new DataTransfer(); it.items.add(new File([text], name)); return it; }"
        live.page.dispatch_event("#map", "drop", {"dataTransfer": live.page.evaluate_handle(fill, [name, text])})

    points = [("Home", 0.0056, 0.0005), ("Loaf", 0.0034, 0.0039)]
    waypoints = "".join(f'<wpt lat="{lat}" lon="{lon}"><name>{name}</name></wpt>' for name, lat, lon in points)
    drop("stops.gpx", f"<gpx>{waypoints}</gpx>")
    home, loaf = ({"name": name, "at": f"{lat},{lon}"} for name, lat, lon in points)
    live.expect_route({"from": home, "via": [loaf]})
    live.press("Move Loaf")
    live.click("Quay")
    live.expect_route({"from": home, "via": [loaf | {"at": "Quay"}]})

    pathvia.write("errand.json", json.dumps(ERRAND | {"avoid": ["Market"]}))
    live.page.set_input_files("#file", pathvia.directory / "errand.json")
    expect(live.page.locator("#others")).to_have_text("The query also sets avoid.")
    expect(live.page.locator("#marks .avoided")).to_have_attribute("data-node", "Market")

    drop("typo.txt", "Bakery\nMusuem\n")
    expect(live.page.locator("#message")).to_contain_text("Museum")
    assert live.query == ERRAND | {"avoid": ["Market"]}
    assert "400" in visit.errors.pop(), "the browser logs each refusal"


def test_the_keyboard_is_enough(visit):
    live = visit()
    page, keyboard = live.page, live.page.keyboard

    def tab_to(selector):
        for _ in range(40):
            keyboard.press("Tab")
            if page.locator(f"{selector}:focus").count():
                return
        pytest.fail(f"Tab does not reach {selector}")

    tab_to("#name")
    for name in ("Depot", "Musuem"):
        keyboard.type(name)
        keyboard.press("Enter")
    expect(page.locator("#reason")).to_contain_text('"Museum"')
    keyboard.press("Shift+Tab")
    keyboard.press("Enter")
    tab_to("#map")
    keyboard.press("Enter")
    live.expect_route({"from": "Depot", "via": ["Castle"]})

    tab_to('[title="Move Castle"]')
    for key in ("Enter", "ArrowDown", "ArrowRight", "Enter"):
        keyboard.press(key)
    tab_to("#fit-all")
    keyboard.press("Enter")
    live.expect_route({"from": "Depot", "via": ["Bank"]})


def test_on_a_phone(visit):
    live = visit(**PHONE)
    for node in ("Depot", "Vineyard", "Harbour", "Boatyard", "Vineyard"):
        live.page.touchscreen.tap(*live.pixel(node))
    live.expect_route({"from": "Depot", "via": ["Harbour", "Boatyard"]})
    touch = live.page.context.new_cdp_session(live.page)
    for kind, nodes in [("Start", ["Harbour"]), ("Move", ["Cinema"]), ("Move", ["College"]), ("End", [])]:
        points = [dict(zip("xy", live.pixel(node), strict=True)) for node in nodes]
        touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    settle(live.page)
    live.expect_route({"from": "Depot", "via": ["College", "Boatyard"]})
    expect(live.page.get_by_label("Round trip")).to_be_in_viewport()
    overflow = "(it) => it.scrollWidth - it.clientWidth"
    assert [live.page.locator(part).evaluate(overflow) for part in ("html", "aside")] == [0, 0]


def test_names_stay_text_on_a_graph_with_no_map(pathvia, visit, awkward_names):
    graph = json.loads(pathvia.read("awkward.json"))
    pathvia.write("<b>&.json", json.dumps(graph | {"nodes": [{"id": name} for name in awkward_names]}))
    query = {"from": awkward_names[0], "to": awkward_names[-1], "via": awkward_names[1:-1]}
    live = visit("'<b>&.json'", query)
    live.expect_route(query)
    live.page.get_by_label("Fix the order").check()
    live.page.reload()
    live.expect_route(query | {"ordered": True})
    assert live.page.locator("#stops .name").all_text_contents() == awkward_names
    assert live.page.title() == "pathvia: <b>&.json"
    assert live.page.evaluate("() => [window.injected, document.images.length]") == [None, 0]
    expect(live.page.get_by_role("button", name="GPX")).to_have_count(0)

    live.page.goto(f"{live.server.address}#%7Bbroken")
    expect(live.page.locator("#message")).to_contain_text("The address holds no query")


def test_a_long_solve_shows_its_best_route_and_a_change_cancels_it(pathvia, visit):
    # A large grid whose stops are crowded has paths that are quick to find and very slow to prove.
    side, generator = 60, random.Random(1)
    nodes = range(side * side)
    steps = [(node, node + step) for node in nodes for step in (1, side) if node + step in nodes]
    rows = [f"{a},{b},{generator.randint(50, 99)}\n" for a, b in steps if b - a == side or b % side]
    pathvia.write("grid.csv", "from,to,cost\n" + "".join(rows))
    pathvia.write("nodes.csv", "id,x,y\n" + "".join(f"{node},{node % side},{node // side}\n" for node in nodes))
    start, *via = map(str, generator.sample(nodes, 400))
    graph = "grid.csv --undirected --node-table nodes.csv --threads 1 --time-limit 1000 --index never"
    live = visit(graph, {"from": start, "via": via, "revisit": True, "round_trip": True})
    page = live.page
    expect(page.locator("#legs")).to_be_visible()
    expect(page.locator("#meaning")).to_contain_text("gap")
    assert page.text_content("#status") == "solving"
    assert len(column(page, 1)) == len(via) + 1
    settle(page)
    assert page.evaluate(COUNT_PIXELS, BLUE) > 1000

    page.evaluate("(address) => { location.hash = address; }", quote(json.dumps({"from": "0", "to": "61"})))
    expect(page.locator("#status")).to_have_text("optimal")
    assert column(page, 3) == ["61"]
