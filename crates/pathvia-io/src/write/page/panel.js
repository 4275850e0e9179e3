// Fills in the side panel, and connects it and the buttons to the map.

const MEANINGS = {
  optimal: "proved cheapest",
  feasible: "stopped before the proof",
  infeasible: "proved to have no path",
  unknown: "stopped with neither a path nor a proof",
  relaxed: "solved only the LP relaxation",
};

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const map = new NetworkMap(byId("map"), data);

/** The legs of the path and then those of its backup, each with its number in the table. */
function allLegs(shown) {
  const ofBackup = (shown.backup?.legs ?? []).map((leg, index) => ({ ...leg, number: `B${index + 1}`, kind: "backup" }));
  return [...shown.legs.map((leg, index) => ({ ...leg, number: index + 1, kind: "" })), ...ofBackup];
}

/** A small network is shown whole. */
function fitStops() {
  const stops = map.shown.marks.filter((mark) => mark.role !== "avoided").map((mark) => map.point(mark.node));
  const lines = [...stops, ...allLegs(map.shown).map((leg) => leg.line)];
  map.view.fit(lines.length > 1 && data.ids.length > 100 ? boxAround(lines) : map.box);
}

function goTo(node) {
  map.view.fit(boxAround([map.point(node)]));
  map.pointAt(node);
}

function makeChoosable(row, action) {
  row.tabIndex = 0;
  row.addEventListener("click", action);
  row.addEventListener("keydown", (event) => event.key === "Enter" && action());
}

function showFacts(shown) {
  const facts = {
    Cost: shown.cost && shown.cost + (data.weight ? ` (${data.weight})` : ""),
    "First path": shown.backup?.firstCost,
    Backup: shown.backup?.cost,
    "Shared edges": shown.backup?.sharedEdges,
    Distance: shown.distance,
    Skipped: data.skipped.join(", "),
    "Skipped edges": data.skippedEdges,
    "Taken twice": shown.repeated,
    Budgets: shown.budgets,
    "Backup's budgets": shown.backup?.budgets,
    "Lower bound": data.bound && data.bound + (data.gap ? ` (gap ${data.gap})` : ""),
    Network: `${data.ids.length.toLocaleString("en")} nodes, ${data.edgeCount.toLocaleString("en")} edges`,
  };
  const known = Object.entries(facts).filter(([, value]) => value);
  const swatches = { Backup: "backup", "Taken twice": "repeat" };
  const entry = ([name, value]) => [element("dt", name), element("dd", value, swatches[name])];
  byId("facts").replaceChildren(...known.flatMap(entry));
}

function showLegs(legs) {
  const body = byId("legs").tBodies[0];
  byId("legs").hidden = legs.length === 0;
  body.replaceChildren();
  legs.forEach((leg) => {
    const row = body.appendChild(element("tr", "", leg.kind));
    row.append(...[leg.number, leg.from, leg.to, leg.cost, leg.total].map((cell) => element("td", cell)));
    if (leg.streets.length > 0) {
      const below = body.appendChild(element("tr", "", "streets"));
      below.append(element("td"), Object.assign(element("td", `via ${leg.streets.join(", ")}`), { colSpan: 4 }));
      below.addEventListener("click", () => row.click());
    }
    makeChoosable(row, () => {
      map.chosenLeg = map.chosenLeg === leg ? null : leg;
      body.querySelector(".chosen")?.classList.remove("chosen");
      row.classList.toggle("chosen", map.chosenLeg === leg);
      if (map.chosenLeg) map.view.fit(boxAround([leg.line]));
      else fitStops();
    });
  });
}

function showCauses(marks) {
  for (const mark of marks.filter(({ role }) => role === "cause" || role === "bottleneck")) {
    const row = byId("causes").appendChild(element("li"));
    row.append(element("span", mark.text, `mark ${mark.role}`), mark.name);
    if (mark.role === "bottleneck") row.append(", which would be passed twice");
    makeChoosable(row, () => goTo(mark.node));
    byId("causes").hidden = false;
  }
}

function showView(shown) {
  map.show(shown);
  showFacts(shown);
  showLegs(allLegs(shown));
  fitStops();
}

function find(input) {
  const wanted = input.value.trim();
  const folded = (name) => name?.normalize().toLowerCase();
  const tests = [(name) => name === wanted, (name) => folded(name)?.includes(folded(wanted))];
  const stop = (test) => map.shown.marks.find((mark) => test(mark.name))?.node;
  const matches = tests.flatMap((test) => [data.ids.findIndex(test), stop(test), data.labels.findIndex(test)]);
  const node = matches.find((index) => index >= 0);
  input.setCustomValidity(node === undefined ? "No node has this name" : "");
  if (input.reportValidity() && wanted) goTo(node);
}

Object.assign(byId("status"), { textContent: data.status, className: data.status });
Object.assign(byId("reason"), { textContent: data.reason, hidden: !data.reason });
byId("meaning").textContent = MEANINGS[data.status];
byId("attribution").textContent = data.attribution;
byId("notes").append(...data.notes.map((note) => element("li", note)));
byId("rank").append(...data.views.map((shown, index) => element("option", `Path ${index + 1}, cost ${shown.cost}`)));
byId("rank").hidden = data.views.length < 2;
byId("rank").addEventListener("change", (event) => showView(data.views[event.target.selectedIndex]));
byId("zoom-in").addEventListener("click", () => map.view.zoom(2));
byId("zoom-out").addEventListener("click", () => map.view.zoom(0.5));
byId("fit-query").addEventListener("click", fitStops);
byId("fit-all").addEventListener("click", () => map.view.fit(map.box));
byId("find").addEventListener("input", (event) => event.target.setCustomValidity(""));
byId("find").addEventListener("keydown", (event) => event.key === "Enter" && find(event.target));
showCauses(data.views[0].marks);
showView(data.views[0]);
