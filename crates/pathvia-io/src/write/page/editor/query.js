// The query that is being edited. It is a query file's JSON, and the address holds it.

/** A name in a query is an id, a label or coordinates, or one of those with a title. */
const textOf = (name) => (name instanceof Object && Object.hasOwn(name, "at") ? textOf(name.at) : String(name));

class Query {
  /** The fields that the page has controls for. Any other is passed on as it came. */
  static OWN = ["version", "from", "to", "via", "avoid_edges", "round_trip", "revisit", "ordered", "skip_unreachable"];

  /** `nodes` tells which node each name's text stands for, as far as that is known. */
  constructor(fields, nodes) {
    const { from, to, via, avoid_edges: closed, version, ...options } = fields;
    const pins = (role, names) => names.filter((name) => name != null).map((name) => ({ role, name }));
    if (![via ?? [], closed ?? []].every(Array.isArray) || !(closed ?? []).every(Array.isArray)) {
      throw new TypeError("via and avoid_edges must be lists");
    }
    this.pins = [...pins("start", [from]), ...pins("stop", via ?? []), ...pins("end", [to])];
    Object.assign(this, { closed: closed ?? [], options, nodes });
  }

  static fromAddress(defaults, nodes) {
    return new Query(location.hash.length > 1 ? JSON.parse(decodeURIComponent(location.hash.slice(1))) : defaults, nodes);
  }

  toAddress() {
    // These need no escape in a fragment, and are most of it.
    return `#${encodeURIComponent(JSON.stringify(this)).replace(/%(2C|3A|5B|5D|7B|7D)/g, decodeURIComponent)}`;
  }

  toJSON() {
    const unlessEmpty = (list) => (list.length > 0 ? list : undefined);
    return {
      from: this.withRole("start")[0]?.name,
      to: this.withRole("end")[0]?.name,
      via: unlessEmpty(this.withRole("stop").map((pin) => pin.name)),
      avoid_edges: unlessEmpty(this.closed),
      ...this.options,
    };
  }

  get otherFields() {
    return Object.keys(this.options).filter((field) => !Query.OWN.includes(field));
  }

  /** A start alone asks for nothing yet. */
  get asksForRoute() {
    return this.pins.length > 1 || this.otherFields.length > 0;
  }

  withRole(role) {
    return this.pins.filter((pin) => pin.role === role);
  }

  nodeOf(name) {
    return this.nodes.get(textOf(name));
  }

  pinsAt(node) {
    return this.pins.filter((pin) => this.nodeOf(pin.name) === node);
  }

  set(option, isOn) {
    if (isOn) this.options[option] = true;
    else delete this.options[option];
    if (option === "round_trip" && isOn) for (const pin of this.withRole("end")) pin.role = "stop";
    this.tidy();
  }

  add(name) {
    this.addAll([name]);
    return this.pins.findLast((pin) => pin.name === name);
  }

  addAll(names) {
    this.pins = [...this.pins, ...names.map((name) => ({ role: "stop", name }))];
    this.tidy();
  }

  remove(pins) {
    this.pins = this.pins.filter((pin) => !pins.includes(pin));
    this.tidy();
  }

  /** The pin that had the role stays, as a stop. */
  assign(pin, role) {
    for (const other of this.withRole(role)) other.role = "stop";
    pin.role = role;
    const replaced = role === "start" ? ["from_anywhere", "from_one_of"] : ["round_trip", "to_one_of"];
    for (const option of replaced) delete this.options[option];
    this.tidy();
  }

  /** A stop keeps its title. */
  move(pin, id) {
    pin.name = pin.name.name === undefined ? id : { name: pin.name.name, at: id };
  }

  /** Swaps a stop with the one before it. */
  bringForward(pin) {
    const place = this.pins.indexOf(pin);
    this.pins.splice(place - 1, 2, pin, this.pins[place - 1]);
  }

  /** The closures between two nodes, in either direction. */
  closuresOf(from, to) {
    const joins = ([one, other]) => (one === from && other === to) || (one === to && other === from);
    return this.closed.filter((ends) => joins(ends.map((name) => this.nodeOf(name))));
  }

  reopen(closures) {
    this.closed = this.closed.filter((ends) => !closures.includes(ends));
  }

  /** The start comes first and the end last. Where there is no start, the first stop becomes it. */
  tidy() {
    const [[start], stops] = [this.withRole("start"), this.withRole("stop")];
    if (!start && stops.length > 0 && !this.options.from_anywhere && !this.options.from_one_of) stops[0].role = "start";
    this.pins = ["start", "stop", "end"].flatMap((role) => this.withRole(role));
  }
}
