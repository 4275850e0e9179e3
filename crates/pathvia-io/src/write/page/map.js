// Paints the network and the route on a canvas, and keeps the marks over it.

/** Users' text enters the page only through here, the tooltip and the canvas, and so never as markup. */
function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

class NetworkMap {
  /** Nodes get dots and names once this few are on the screen. */
  static FEW_NODES = 400;
  static MOST_MARKS = 1500;
  /** With more segments on the screen, the edges are hairlines. */
  static MOST_STROKED = 3000;

  constructor(container, data) {
    this.data = data;
    this.streets = new Map();
    this.canvas = container.querySelector("canvas");
    this.pen = this.canvas.getContext("2d");
    this.markLayer = container.querySelector("#marks");
    this.tooltip = container.querySelector("#tooltip");
    const [left, top, right, bottom] = (this.box = boxAround([data.points]));
    this.backdrop = new Backdrop(data, this.box, () => this.repaint());
    this.nodeTiles = new Tiles(data.points, 2, this.box);
    // Going to one node shows about two typical gaps between nodes.
    const closest = Math.max(right - left, bottom - top, 1) * Math.min(2 / Math.sqrt(data.ids.length), 1);
    this.view = new View(container, closest, () => this.repaint());
    container.addEventListener("pointermove", (event) => this.pointAt(event.buttons ? -1 : this.nodeUnder(event)));
    container.addEventListener("click", (event) => this.pointAt(this.nodeUnder(event)));
    container.addEventListener("mouseleave", () => this.pointAt(-1));
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.repaint());
  }

  point(node) {
    return [this.data.points[2 * node], this.data.points[2 * node + 1]];
  }

  pixel(node) {
    return [this.view.x(this.data.points[2 * node]), this.view.y(this.data.points[2 * node + 1])];
  }

  /** The line between two nodes, along their edge if that is drawn, and its middle. */
  street(from, to) {
    const key = [from, to].sort().join();
    if (!this.streets.has(key)) {
      const edge = this.data.edges.findIndex((ends) => (ends[0] === from && ends[1] === to) || (ends[0] === to && ends[1] === from));
      const line = edge < 0 ? [...this.point(from), ...this.point(to)] : this.backdrop.line(edge);
      const first = 2 * Math.floor((line.length - 2) / 4);
      this.streets.set(key, { from, to, line, middle: [0, 1].map((axis) => (line[first + axis] + line[first + 2 + axis]) / 2) });
    }
    return this.streets.get(key);
  }

  isOnScreen(node) {
    const [x, y] = this.pixel(node);
    return x >= 0 && x <= this.view.width && y >= 0 && y <= this.view.height;
  }

  show(shown) {
    Object.assign(this, { shown, chosenLeg: null, pointedAt: -1 });
    this.markElements = shown.marks.map((mark, index) => {
      const badge = element("div", mark.text, `mark ${mark.role}`);
      badge.style.zIndex = shown.marks.length - index;
      badge.dataset.node = this.data.ids[mark.node];
      return badge;
    });
    this.markLayer.replaceChildren(...this.markElements.slice(0, NetworkMap.MOST_MARKS));
    this.repaint();
  }

  /** The nearest node within `reach` pixels that passes the test, or -1. */
  nodeNear(pixel, reach, isWanted = () => true) {
    const [{ points }, [x, y]] = [this.data, this.view.pointAt(pixel)];
    const distanceTo = (node) => (isWanted(node) ? Math.hypot(points[2 * node] - x, points[2 * node + 1] - y) : Infinity);
    return this.nodeTiles.nearest([x, y], reach / this.view.scale, distanceTo);
  }

  /** The nearest of these nodes within `reach` pixels, or -1. */
  nearestOf(nodes, [x, y], reach) {
    let best = -1;
    for (const node of nodes) {
      const [nodeX, nodeY] = this.pixel(node);
      const distance = Math.hypot(nodeX - x, nodeY - y);
      if (distance < reach) [best, reach] = [node, distance];
    }
    return best;
  }

  nodeUnder(event) {
    const pixel = this.view.pixelOf(event);
    const marked = this.nearestOf(this.shown.marks.map((mark) => mark.node), pixel, 12);
    return marked >= 0 ? marked : this.nodeNear(pixel, 10);
  }

  /** Names a node in the tooltip; -1 hides it. */
  pointAt(node) {
    this.pointedAt = node;
    this.tooltip.hidden = node < 0;
    if (node < 0) return;
    const [id, [x, y]] = [this.data.ids[node], this.pixel(node)];
    const name = this.shown.marks.find((mark) => mark.node === node && mark.name !== id)?.name ?? this.data.labels[node];
    const showsId = !name || name === id || name.endsWith(`(${id})`);
    this.tooltip.textContent = showsId ? name || id : `${name} (${id})`;
    Object.assign(this.tooltip.style, { left: `${x}px`, top: `${y}px` });
  }

  repaint() {
    this.frameRequest ||= requestAnimationFrame(() => {
      this.frameRequest = 0;
      this.paint();
    });
  }

  paint() {
    const { canvas, pen, view } = this;
    const style = getComputedStyle(canvas);
    this.colour = (name) => style.getPropertyValue(`--${name}`);
    canvas.width = view.width * devicePixelRatio;
    canvas.height = view.height * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);

    const nodes = this.nodeTiles.shown(view, (node) => this.isOnScreen(node), NetworkMap.FEW_NODES);
    const isClose = (this.isClose = nodes !== null);
    this.paintEdges();
    pen.lineCap = pen.lineJoin = "round";
    this.stroke(this.shown.causeLines, "cause", 3);
    const legs = this.shown.legs.map((leg) => leg.line);
    // Where a route fills the map, wide lines would run together.
    const isDense = legs.length > 200 && !isClose;
    this.stroke(this.shown.repeats, "repeat", isDense ? 6 : 11);
    this.stroke(legs, "route", isDense ? 1.8 : 4);
    if (!isDense) this.arrows(legs.flat(), "route", 7, 90);
    if (this.shown.backup) {
      // Dashes let the first path show through where the two share an edge.
      const line = this.shown.backup.legs.flatMap((leg) => leg.line);
      pen.setLineDash([7, 8]);
      this.stroke([line], "backup", 3.5);
      pen.setLineDash([]);
      this.arrows(line, "backup", 7, 140);
    }
    if (this.chosenLeg) {
      this.stroke([this.chosenLeg.line], "chosen", 5);
      this.arrows(this.chosenLeg.line, "chosen", 8, 90);
    }
    if (isClose) this.dots(nodes);
    const room = new Room();
    this.paintClosures(this.shown.closures ?? []);
    const marks = this.placeMarks(room);
    if (isClose || marks.length <= 30) for (const mark of marks) this.name(mark.node, mark.name, true, room);
    if (isClose && nodes.length <= NetworkMap.FEW_NODES / 3) {
      const marked = new Set(this.shown.marks.map((mark) => mark.node));
      const others = nodes.filter((node) => !marked.has(node));
      for (const node of others) this.name(node, this.data.labels[node] || this.data.ids[node], false, room);
    }
    this.pointAt(this.pointedAt);
  }

  paintEdges() {
    const { backdrop, pen, view } = this;
    const edges = backdrop.edgesShown(view, NetworkMap.MOST_STROKED);
    if (!edges) return backdrop.paint(pen, view, this.colour("edge"));
    this.stroke(edges.map((edge) => backdrop.line(edge)), "edge", 1.6);
    if (!this.isClose) return;
    for (const edge of edges) if (backdrop.edge(edge).oneWay) this.arrows(backdrop.line(edge), "edge", 4, Infinity);
  }

  /** Each closed street gets a no-entry sign. */
  paintClosures(closures) {
    const { pen, view } = this;
    this.stroke(closures.map((closure) => closure.line), "cause", 2);
    for (const { middle } of closures) {
      const [x, y] = [view.x(middle[0]), view.y(middle[1])];
      pen.fillStyle = this.colour("cause");
      pen.beginPath();
      pen.arc(x, y, 9, 0, 2 * Math.PI);
      pen.fill();
      pen.fillStyle = "#fff";
      pen.fillRect(x - 5.5, y - 1.5, 11, 3);
    }
  }

  stroke(lines, colour, thickness) {
    const { pen, view } = this;
    Object.assign(pen, { strokeStyle: this.colour(colour), lineWidth: thickness });
    // One huge path is slower to draw than many small ones.
    for (let first = 0; first < lines.length; first += 200) {
      pen.beginPath();
      for (const line of lines.slice(first, first + 200)) {
        pen.moveTo(view.x(line[0]), view.y(line[1]));
        // Points within a pixel of the last one drawn take time, and add nothing.
        for (let i = 2, last = 0; i < line.length; i += 2) {
          const pixels = view.scale * (Math.abs(line[i] - line[last]) + Math.abs(line[i + 1] - line[last + 1]));
          if (pixels < 1 && i < line.length - 2) continue;
          pen.lineTo(view.x(line[i]), view.y(line[i + 1]));
          last = i;
        }
      }
      pen.stroke();
    }
  }

  /** Arrowheads along a line, about `spacing` pixels apart, and at least one if there is room. */
  arrows(line, colour, size, spacing) {
    const { pen, view } = this;
    const pieces = [];
    for (let i = 2; i < line.length; i += 2) {
      const [right, down] = [(line[i] - line[i - 2]) * view.scale, (line[i + 1] - line[i - 1]) * view.scale];
      pieces.push([view.x(line[i - 2]), view.y(line[i - 1]), right, down, Math.hypot(right, down)]);
    }
    const total = pieces.reduce((sum, piece) => sum + piece[4], 0);
    if (total < 6 * size) return;
    spacing = Math.max(Math.min(spacing, total), total / 20000);
    let ahead = spacing / 2;
    pen.fillStyle = this.colour(colour);
    for (const [startX, startY, right, down, length] of pieces) {
      // A long straight gets its arrows evenly, which keeps them clear of its nodes.
      const isLong = length > spacing / 2;
      const stride = isLong ? length / Math.round(length / spacing) : spacing;
      if (isLong) ahead = stride / 2;
      for (; ahead < length; ahead += stride) {
        const [x, y] = [startX + (right * ahead) / length, startY + (down * ahead) / length];
        if (x < 0 || y < 0 || x > view.width || y > view.height) continue;
        const [u, v] = [(right / length) * size, (down / length) * size];
        pen.beginPath();
        for (const [along, aside] of [[1, 0], [-0.9, 0.9], [-0.4, 0], [-0.9, -0.9]]) {
          pen.lineTo(x + along * u - aside * v, y + along * v + aside * u);
        }
        pen.fill();
      }
      ahead -= length;
    }
  }

  dots(nodes) {
    const { pen } = this;
    Object.assign(pen, { fillStyle: this.colour("paper"), strokeStyle: this.colour("faint"), lineWidth: 1 });
    for (const node of nodes) {
      pen.beginPath();
      pen.arc(...this.pixel(node), 2.5, 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
    }
  }

  /** Moves the marks on the screen into place, shrinks those that have no room, and returns the others. */
  placeMarks(room) {
    const [badges, whole] = [[], []];
    this.shown.marks.forEach((mark, index) => {
      if (!this.isOnScreen(mark.node)) return;
      const [badge, [x, y]] = [this.markElements[index], this.pixel(mark.node)];
      const fits = room.take(x, y, Math.max(8, 3.6 * mark.text.length + 2), 8);
      if (!fits && badges.length >= NetworkMap.MOST_MARKS) return;
      badge.classList.toggle("crowded", !fits && mark.role !== "cause" && mark.role !== "bottleneck");
      Object.assign(badge.style, { left: `${x}px`, top: `${y}px` });
      badges.push(badge);
      if (fits) whole.push(mark);
    });
    this.markLayer.replaceChildren(...badges);
    return whole;
  }

  /** Writes a name on the first side of its node that has room. */
  name(node, name, isMark, room) {
    const { pen } = this;
    const text = name.length > 32 ? `${name.slice(0, 31)}…` : name;
    pen.font = `${isMark ? "bold 12px" : "11px"} system-ui, sans-serif`;
    const [[x, y], half, gap] = [this.pixel(node), pen.measureText(text).width / 2, isMark ? 15 : 6];
    const sides = [[x, y - gap - 7], [x, y + gap + 7], [x + gap + half, y], [x - gap - half, y]];
    const centre = sides.find(([x, y]) => x >= half && x + half <= this.view.width && room.take(x, y, half, 7));
    if (!centre) return;
    Object.assign(pen, { textAlign: "center", textBaseline: "middle", lineWidth: 3 });
    Object.assign(pen, { strokeStyle: this.colour("ground"), fillStyle: this.colour(isMark ? "ink" : "faint") });
    pen.strokeText(text, ...centre);
    pen.fillText(text, ...centre);
  }
}

/** The parts of the screen that marks and names have taken. */
class Room {
  taken = [];

  take(x, y, halfWidth, halfHeight) {
    const clashes = (box) => Math.abs(box[0] - x) < box[2] + halfWidth && Math.abs(box[1] - y) < box[3] + halfHeight;
    return !this.taken.some(clashes) && this.taken.push([x, y, halfWidth, halfHeight]) > 0;
  }
}

