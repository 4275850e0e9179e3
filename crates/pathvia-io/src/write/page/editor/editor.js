// Turns clicks and drags on the map into changes of the query, and shows what the server makes of each.

/** What the panel shows in place of an answer. */
function notice(status, meaning, reason = null) {
  const views = [{ marks: [], legs: [], repeats: [] }];
  return { status, meaning, reason, views, skipped: [], notes: [], causeLines: [] };
}

class Editor {
  /** How near a pointer must be to a mark or a street, in pixels; a finger gets twice that. */
  static REACH = 13;
  static PROVISIONAL = { start: "S", stop: "•", end: "T" };

  constructor(network) {
    this.network = network;
    // On a street map, a route that repeats no node often does not exist.
    this.defaults = network.isStreetMap ? { revisit: true } : {};
    this.unusable = new Set(network.unusable);
    this.nodes = new Map();
    this.titles = new Map();
    this.query = new Query(this.defaults, this.nodes);
    this.map = new NetworkMap(byId("map"), network);
    this.panel = new Panel(this.map, (shown) => this.withQuery(shown));
    this.controls = new Controls(this);
    this.solver = new Solver((line, isLatest) => this.hear(line, isLatest));
    this.panel.show(notice("ready", ""));
    this.map.view.fit(this.map.box);
    this.map.view.onTap = (pixel, event) => this.tap(pixel, this.reach(event));
    this.map.view.onGrab = (pixel, event) => this.grab(pixel, this.reach(event));
    document.addEventListener("keydown", (event) => event.key === "Escape" && this.pickUp(null));
    addEventListener("popstate", () => this.readAddress());
    this.wantsFit = true;
    this.readAddress();
  }

  reach(event) {
    return Editor.REACH * (event.pointerType === "touch" ? 2 : 1);
  }

  title(name) {
    return name?.name ?? this.titles.get(this.query.nodeOf(name)) ?? textOf(name);
  }

  nameOf(node) {
    this.nodes.set(this.network.ids[node], node);
    return this.network.ids[node];
  }

  readAddress() {
    this.controls.tell("");
    try {
      this.query = Query.fromAddress(this.defaults, this.nodes);
    } catch (error) {
      this.query = new Query(this.defaults, this.nodes);
      this.controls.tell(`The address holds no query: ${error.message}`);
    }
    this.carried = null;
    this.solve();
  }

  /** Each change is a step in the browser's history, so that Back undoes it. */
  change(edit) {
    this.controls.tell("");
    this.carried = null;
    edit(this.query);
    this.writeAddress();
    this.solve();
  }

  writeAddress() {
    const address = new URL(this.query.toAddress(), location);
    if (address.href !== location.href) history.pushState(null, "", address);
  }

  replace(fields) {
    this.change(() => (this.query = new Query(fields, this.nodes)));
  }

  pickUp(pin) {
    this.carried = pin;
    this.controls.show();
    if (pin) byId("map").focus();
  }

  /** A node that is pointed at close up; otherwise the nearest that a route can reach and leave. */
  nodeFor(pixel) {
    const exact = this.map.isClose ? this.map.nodeNear(pixel, Editor.REACH) : -1;
    return exact >= 0 ? exact : this.map.nodeNear(pixel, Infinity, (node) => !this.unusable.has(node));
  }

  pinnedNear(pixel, reach) {
    const nodes = this.query.pins.map((pin) => this.query.nodeOf(pin.name));
    return this.map.nearestOf(nodes.filter((node) => node !== undefined), pixel, reach);
  }

  tap(pixel, reach) {
    const { carried, controls: { tool } } = this;
    if (tool === "close" && !carried) return this.toggleStreet(pixel, reach);
    const pinned = carried ? -1 : this.pinnedNear(pixel, reach);
    const node = pinned >= 0 ? pinned : this.nodeFor(pixel);
    if (node < 0) return;
    this.controls.tool = "stop";
    this.change((query) => {
      const pins = query.pinsAt(node);
      if (carried) query.move(carried, this.nameOf(node));
      else if (tool !== "stop") query.assign(pins[0] ?? query.add(this.nameOf(node)), tool);
      else if (pins.length > 0) query.remove(pins);
      else query.add(this.nameOf(node));
    });
  }

  /** What dragging from this pixel does, if there is a stop. */
  grab(pixel, reach) {
    const [pin] = this.query.pinsAt(this.pinnedNear(pixel, reach));
    if (!pin) return null;
    const move = (pixel) => {
      const node = this.nodeFor(pixel);
      if (node < 0 || this.query.pinsAt(node).length > 0) return;
      this.query.move(pin, this.nameOf(node));
      this.solve();
    };
    return { move, drop: () => this.writeAddress() };
  }

  toggleStreet(pixel, reach) {
    const { backdrop, view } = this.map;
    // Far out, a click on a closure's sign would hit the segment beside it.
    const isHit = ({ middle }) => Math.hypot(view.x(middle[0]) - pixel[0], view.y(middle[1]) - pixel[1]) < reach;
    const edge = backdrop.edgeNear(view.pointAt(pixel), (2 * reach) / view.scale);
    const street = this.map.shown.closures.find(isHit) ?? (edge >= 0 && backdrop.edge(edge));
    if (!street) return;
    this.change((query) => {
      const [closures, ends] = [query.closuresOf(street.from, street.to), [street.from, street.to].map((node) => this.nameOf(node))];
      if (closures.length > 0) query.reopen(closures);
      else query.closed.push(ends, ...(street.oneWay ? [] : [[ends[1], ends[0]]]));
    });
  }

  /** A view, with the query as it is now: its closures, and a mark for each stop that the answer has none for. */
  withQuery(shown) {
    const { query } = this;
    const pinned = new Map(query.pins.toReversed().map((pin) => [query.nodeOf(pin.name), pin]));
    pinned.delete(undefined);
    const isKept = (mark) => (pinned.has(mark.node) ? mark.role !== "required" : !this.isOutdated);
    const marks = shown.marks.filter(isKept);
    for (const mark of marks) pinned.delete(mark.node);
    for (const [node, { role, name }] of pinned) marks.push({ node, role, text: Editor.PROVISIONAL[role], name: this.title(name) });
    const ends = query.closed.map((ends) => ends.map((name) => query.nodeOf(name)));
    const closures = ends.filter(([from, to]) => from >= 0 && to >= 0).map(([from, to]) => this.map.street(from, to));
    return { ...shown, marks, closures };
  }

  solve() {
    const { query } = this;
    this.text = JSON.stringify(query);
    Object.assign(this, { hasRoute: false, isOutdated: true });
    this.controls.offer([]);
    if (query.asksForRoute) {
      showStatus("solving", "");
      this.panel.showOnMap();
      this.solver.solve(this.text);
    } else {
      this.panel.show(notice("ready", query.pins.length > 0 ? "now add a stop" : "click the map to set the start"));
      // The server still has to say where the names are.
      if (query.pins.length + query.closed.length === 0) this.solver.cancel();
      else this.solver.solve(JSON.stringify({ ...query.toJSON(), round_trip: false, from: query.pins[0]?.name }));
    }
    this.wantsFit &&= query.pins.length > 0 || query.asksForRoute;
    this.controls.show();
  }

  /** One line of the server's. The route of a query that has since changed is still better than an older one. */
  hear({ nodes, progress, interim, answer, error, remedies }, isLatest) {
    const { panel, query } = this;
    if (nodes) {
      for (const { text, node, title } of nodes) {
        this.nodes.set(text, node);
        this.titles.set(node, title);
      }
      panel.showOnMap();
      if (this.wantsFit && isLatest) panel.fitStops();
      this.wantsFit &&= !isLatest;
    } else if (!query.asksForRoute) {
      if (error && isLatest && query.pins.length > 0) panel.show(notice("error", "", error));
    } else if (progress) {
      if (isLatest) this.showProgress(progress);
      return;
    } else if (remedies) {
      if (isLatest) this.controls.offer(remedies);
    } else if (isLatest || !error) {
      this.isOutdated = !isLatest;
      this.hasRoute = isLatest && Boolean(answer?.views[0].cost);
      panel.show(error ? notice("error", "", error) : (answer ?? interim));
      if (!isLatest) showStatus("solving", "");
      else if (interim) this.showProgress({ ...interim, cost: interim.views[0].cost });
    }
    this.controls.show();
  }

  showProgress({ cost, bound, gap }) {
    showStatus("solving", cost ? `best so far ${cost}${gap ? `, gap ${gap}` : ""}` : "no path yet");
    if (this.isOutdated) return;
    Object.assign(this.panel.answer, { bound, gap });
    this.panel.showFacts();
  }

  async open(file) {
    try {
      const { query, stops, notes } = await (await post("page/upload", file)).json();
      this.wantsFit = true;
      if (query) this.replace(query);
      else this.change((query) => query.addAll(stops));
      this.controls.tell(notes.map((note) => `${file.name}: ${note}`).join("\n"));
    } catch (error) {
      this.controls.tell(`${file.name}: ${error.message}`);
    }
  }

  async download(format) {
    if (format === "query") return save("query.json", new Blob([`${JSON.stringify({ version: 1, ...this.query.toJSON() }, null, 2)}\n`]));
    try {
      save(`route.${format}`, await (await post(`page/download?format=${format}`, this.text)).blob());
    } catch (error) {
      this.controls.tell(error.message);
    }
  }
}

showStatus("loading", "");
request("page/network")
  .then((response) => response.json())
  .then((network) => new Editor(network))
  .catch((error) => showStatus("error", error.message))
  .finally(() => document.body.classList.add("loaded"));
