// Fills in the side panel, and connects it and the buttons to the map.

const MEANINGS = {
  optimal: "proved cheapest",
  feasible: "stopped before the proof",
  infeasible: "proved to have no path",
  unknown: "stopped with neither a path nor a proof",
  relaxed: "solved only the LP relaxation",
};

const byId = (id) => document.getElementById(id);

/** The legs of the path and then those of its backup, each with its number in the table. */
function allLegs(shown) {
  const ofBackup = (shown.backup?.legs ?? []).map((leg, index) => ({ ...leg, number: `B${index + 1}`, kind: "backup" }));
  return [...shown.legs.map((leg, index) => ({ ...leg, number: index + 1, kind: "" })), ...ofBackup];
}

function makeChoosable(row, action) {
  row.tabIndex = 0;
  row.addEventListener("click", action);
  row.addEventListener("keydown", (event) => event.key === "Enter" && action());
}

function showStatus(status, meaning) {
  Object.assign(byId("status"), { textContent: status, className: status });
  byId("meaning").textContent = meaning;
}

class Panel {
  /** `adapt` may change a view before the map gets it. */
  constructor(map, adapt = (shown) => shown) {
    Object.assign(this, { map, adapt, network: map.data });
    byId("attribution").textContent = this.network.attribution;
    byId("rank").addEventListener("change", () => {
      this.showView();
      this.fitStops();
    });
    byId("zoom-in").addEventListener("click", () => map.view.zoom(2));
    byId("zoom-out").addEventListener("click", () => map.view.zoom(0.5));
    byId("fit-query").addEventListener("click", () => this.fitStops());
    byId("fit-all").addEventListener("click", () => map.view.fit(map.box));
    byId("find").addEventListener("input", (event) => event.target.setCustomValidity(""));
    byId("find").addEventListener("keydown", (event) => event.key === "Enter" && this.find(event.target));
  }

  show(answer) {
    this.answer = answer;
    showStatus(answer.status, answer.meaning ?? MEANINGS[answer.status]);
    Object.assign(byId("reason"), { textContent: answer.reason, hidden: !answer.reason });
    byId("notes").replaceChildren(...[...answer.notes, ...this.network.caveats].map((note) => element("li", note)));
    const options = answer.views.map((shown, index) => element("option", `Path ${index + 1}, cost ${shown.cost}`));
    byId("rank").replaceChildren(...options);
    byId("rank").hidden = options.length < 2;
    this.showCauses(answer.views[0].marks);
    this.showView();
  }

  get view() {
    return this.answer.views[byId("rank").selectedIndex];
  }

  showView() {
    this.showOnMap();
    this.showFacts();
    this.showLegs(allLegs(this.view));
  }

  showOnMap() {
    this.map.show(this.adapt({ ...this.view, causeLines: this.answer.causeLines }));
  }

  /** A small network is shown whole. */
  fitStops() {
    const { map } = this;
    const stops = map.shown.marks.filter((mark) => mark.role !== "avoided").map((mark) => map.point(mark.node));
    const lines = [...stops, ...allLegs(map.shown).map((leg) => leg.line)];
    map.view.fit(lines.length > 1 && this.network.ids.length > 100 ? boxAround(lines) : map.box);
  }

  goTo(node) {
    this.map.view.fit(boxAround([this.map.point(node)]));
    this.map.pointAt(node);
  }

  showFacts() {
    const { answer, network, view: shown } = this;
    const facts = {
      Cost: shown.cost && shown.cost + (network.weight ? ` (${network.weight})` : ""),
      "First path": shown.backup?.firstCost,
      Backup: shown.backup?.cost,
      "Shared edges": shown.backup?.sharedEdges,
      Distance: shown.distance,
      "Taken twice": shown.repeated,
      Budgets: shown.budgets,
      "Backup's budgets": shown.backup?.budgets,
      Skipped: answer.skipped.join(", "),
      "Skipped edges": answer.skippedEdges,
      "Lower bound": answer.bound && answer.bound + (answer.gap ? ` (gap ${answer.gap})` : ""),
      Network: `${network.ids.length.toLocaleString("en")} nodes, ${network.edgeCount.toLocaleString("en")} edges`,
    };
    const known = Object.entries(facts).filter(([, value]) => value);
    const swatches = { Backup: "backup", "Taken twice": "repeat" };
    const entry = ([name, value]) => [element("dt", name), element("dd", value, swatches[name])];
    byId("facts").replaceChildren(...known.flatMap(entry));
  }

  showLegs(legs) {
    const { map } = this;
    const body = byId("legs").tBodies[0];
    byId("legs").hidden = legs.length === 0;
    body.replaceChildren();
    for (const leg of legs) {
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
        else this.fitStops();
      });
    }
  }

  showCauses(marks) {
    const rows = marks.filter(({ role }) => role === "cause" || role === "bottleneck").map((mark) => {
      const row = element("li");
      row.append(element("span", mark.text, `mark ${mark.role}`), mark.name);
      if (mark.role === "bottleneck") row.append(", which would be passed twice");
      makeChoosable(row, () => this.goTo(mark.node));
      return row;
    });
    byId("causes").replaceChildren(...rows);
    byId("causes").hidden = rows.length === 0;
  }

  find(input) {
    const { ids, labels } = this.network;
    const wanted = input.value.trim();
    const folded = (name) => name?.normalize().toLowerCase();
    const tests = [(name) => name === wanted, (name) => folded(name)?.includes(folded(wanted))];
    const stop = (test) => this.map.shown.marks.find((mark) => test(mark.name))?.node;
    const matches = tests.flatMap((test) => [ids.findIndex(test), stop(test), labels.findIndex(test)]);
    const node = matches.find((index) => index >= 0);
    input.setCustomValidity(node === undefined ? "No node has this name" : "");
    if (input.reportValidity() && wanted) this.goTo(node);
  }
}
