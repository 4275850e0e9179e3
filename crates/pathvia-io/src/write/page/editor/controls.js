// The side panel's switches and lists, which show the query and change it.

const sentence = (text) => text[0].toUpperCase() + text.slice(1);

function button(text, label, action) {
  const made = Object.assign(element("button", text), { title: label, onclick: action });
  made.setAttribute("aria-label", label);
  return made;
}

class Controls {
  static HINTS = {
    stop: "Click to add a stop. Drag one to move it, or click it to remove it.",
    start: "Click where the route starts.",
    end: "Click where the route ends.",
    close: "Click a street to close it, and again to reopen it.",
  };

  constructor(editor) {
    this.editor = editor;
    this.switches = document.querySelectorAll("#switches input");
    for (const box of this.switches) {
      box.addEventListener("change", () => editor.change((query) => query.set(box.name, box.checked)));
    }
    byId("tools").addEventListener("change", () => editor.pickUp(null));
    byId("adding").addEventListener("submit", (event) => {
      event.preventDefault();
      const name = byId("name").value.trim();
      byId("name").value = "";
      if (name) editor.change((query) => query.add(name));
    });
    byId("clear").addEventListener("click", () => editor.replace(editor.defaults));
    for (const download of byId("downloads").querySelectorAll("button")) {
      download.hidden = download.value !== "query" && !editor.network.isGeographic;
      download.addEventListener("click", () => editor.download(download.value));
    }
    this.acceptFiles();
  }

  acceptFiles() {
    const open = async (files) => {
      for (const file of [...files]) await this.editor.open(file);
      byId("file").value = "";
    };
    byId("open").addEventListener("click", () => byId("file").click());
    byId("file").addEventListener("change", (event) => open(event.target.files));
    for (const type of ["dragover", "dragleave", "drop"]) {
      document.addEventListener(type, (event) => {
        if (!event.dataTransfer.types.includes("Files")) return;
        event.preventDefault();
        document.body.classList.toggle("dropping", type === "dragover");
        if (type === "drop") open(event.dataTransfer.files);
      });
    }
  }

  get tool() {
    return byId("tools").querySelector(":checked").value;
  }

  set tool(tool) {
    byId("tools").querySelector(`[value=${tool}]`).checked = true;
  }

  /** For what goes wrong, or is worth knowing, beside the answer. */
  tell(message) {
    Object.assign(byId("message"), { textContent: message, hidden: !message });
  }

  offer(remedies) {
    const offer = ({ label, query }) => button(sentence(label), sentence(label), () => this.editor.replace(query));
    byId("remedies").replaceChildren(...remedies.map(offer));
  }

  show() {
    const { query, carried, hasRoute } = this.editor;
    for (const box of this.switches) box.checked = query.options[box.name] === true;
    byId("skipping").hidden = !query.options.skip_unreachable;
    byId("hint").textContent = carried ? `Click the new place of ${this.editor.title(carried.name)}.` : Controls.HINTS[this.tool];
    const others = query.otherFields;
    Object.assign(byId("others"), { textContent: `The query also sets ${others.join(", ")}.`, hidden: others.length === 0 });
    for (const download of byId("downloads").querySelectorAll("button")) {
      download.disabled = download.value === "query" ? !query.asksForRoute : !hasRoute;
    }
    byId("count").textContent = `Stops (${query.pins.length})`;
    this.showRows([...this.pinRows(), ...this.closureRows()]);
  }

  /** Unless the order is the user's, stops are listed as the route visits them. */
  pinRows() {
    const { query, map } = this.editor;
    const marks = new Map(map.shown.marks.map((mark) => [mark.node, mark]));
    const rows = query.pins.map((pin, place) => {
      const mark = marks.get(query.nodeOf(pin.name)) ?? { role: "avoided", text: "?" };
      const visit = pin.role === "start" ? 0 : parseInt(mark.text) || Number.MAX_SAFE_INTEGER;
      return { visit, row: this.pinRow(pin, place, mark) };
    });
    if (!query.options.ordered) rows.sort((one, other) => one.visit - other.visit);
    return rows.map(({ row }) => row);
  }

  /** The keyboard's focus stays on the same button, or else in the same place. */
  showRows(rows) {
    const buttons = () => [...byId("stops").querySelectorAll("button")];
    const focused = document.activeElement;
    const place = buttons().indexOf(focused);
    byId("stops").replaceChildren(...rows);
    if (place < 0) return;
    const same = buttons().find(({ title }) => title === focused.title);
    (same ?? buttons()[place] ?? buttons().at(-1) ?? byId("name")).focus({ preventScroll: true });
  }

  pinRow(pin, place, mark) {
    const { editor } = this;
    const { query } = editor;
    const title = editor.title(pin.name);
    const row = element("li");
    row.append(element("span", mark.text, `mark ${mark.role}`), element("span", title, "name"));
    if (query.options.ordered && pin.role === "stop" && query.pins[place - 1]?.role === "stop") {
      row.append(button("↑", `Visit ${title} earlier`, () => editor.change(() => query.bringForward(pin))));
    }
    if (pin.role !== "start") row.append(button("S", `Start at ${title}`, () => editor.change(() => query.assign(pin, "start"))));
    if (pin.role !== "end") row.append(button("T", `End at ${title}`, () => editor.change(() => query.assign(pin, "end"))));
    row.append(button("↔", `Move ${title}`, () => editor.pickUp(pin)));
    row.append(button("×", `Remove ${title}`, () => editor.change(() => query.remove([pin]))));
    return row;
  }

  closureRows() {
    const { editor } = this;
    const streets = new Map();
    for (const ends of editor.query.closed) {
      const key = JSON.stringify(ends.map(textOf).sort());
      streets.set(key, [...(streets.get(key) ?? []), ends]);
    }
    return [...streets.values()].map((closures) => {
      const title = closures[0].map((name) => editor.title(name)).join(" to ");
      const row = element("li");
      row.append(element("span", "–", "mark closed"), element("span", title, "name"));
      row.append(button("×", `Reopen ${title}`, () => editor.change((query) => query.reopen(closures))));
      return row;
    });
  }
}
