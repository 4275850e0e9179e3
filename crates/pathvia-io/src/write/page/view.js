// Which part of the drawing is on the screen, and the gestures that change it.

/** The box [left, top, right, bottom] around lines, each a flat list of x and y. */
function boxAround(lines) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const line of lines) {
    for (let i = 0; i < line.length; i += 2) widen(box, line[i], line[i + 1]);
  }
  return box;
}

function widen(box, x, y) {
  box[0] = Math.min(box[0], x);
  box[1] = Math.min(box[1], y);
  box[2] = Math.max(box[2], x);
  box[3] = Math.max(box[3], y);
}

class View {
  /** A press that moves fewer pixels than this is a tap; a finger gets twice as many. */
  static SLIP = 5;

  /** Hears of a tap, or of Enter, at a pixel. */
  onTap = null;
  /** May answer a press at a pixel with `{ move, drop }`, which then get the drag in place of the view. */
  onGrab = null;

  /** `smallest` is the least width of the drawing that `fit` will spread over the screen. */
  constructor(element, smallest, onChange) {
    Object.assign(this, { element, smallest, onChange, centre: [0, 0], scale: 1 });
    this.measure();
    new ResizeObserver(() => this.measure()).observe(element);
    this.followPointers();
    this.followKeys();
  }

  measure() {
    this.width = Math.max(this.element.clientWidth, 1);
    this.height = Math.max(this.element.clientHeight, 1);
    this.onChange();
  }

  x(x) {
    return (x - this.centre[0]) * this.scale + this.width / 2;
  }

  y(y) {
    return (y - this.centre[1]) * this.scale + this.height / 2;
  }

  pointAt([x, y]) {
    return [this.centre[0] + (x - this.width / 2) / this.scale, this.centre[1] + (y - this.height / 2) / this.scale];
  }

  shows(box) {
    return this.x(box[2]) >= 0 && this.x(box[0]) <= this.width && this.y(box[3]) >= 0 && this.y(box[1]) <= this.height;
  }

  fit([left, top, right, bottom]) {
    const room = (pixels, span) => Math.max(pixels - 140, pixels * 0.7) / Math.max(span, this.smallest);
    this.centre = [(left + right) / 2, (top + bottom) / 2];
    this.scale = Math.min(room(this.width, right - left), room(this.height, bottom - top));
    this.onChange();
  }

  pan(right, down) {
    this.centre = [this.centre[0] - right / this.scale, this.centre[1] - down / this.scale];
    this.onChange();
  }

  /** The point under the pixel (x, y) stays put. */
  zoom(factor, [x, y] = [this.width / 2, this.height / 2]) {
    this.pan(this.width / 2 - x, this.height / 2 - y);
    this.scale = Math.min(Math.max(this.scale * factor, 1e-5), 10);
    this.pan(x - this.width / 2, y - this.height / 2);
  }

  pixelOf(event) {
    const frame = this.element.getBoundingClientRect();
    return [event.clientX - frame.left, event.clientY - frame.top];
  }

  followPointers() {
    const pressed = new Map();
    // Of the first pointer that went down: where, what it holds, and whether it may still be a tap.
    let press = null;
    const on = (type, listener) => this.element.addEventListener(type, listener, { passive: false });
    on("pointerdown", (event) => {
      if (event.button !== 0) return;
      pressed.set(event.pointerId, this.pixelOf(event));
      this.element.setPointerCapture(event.pointerId);
      const start = this.pixelOf(event);
      if (pressed.size === 1) press = { start, held: this.onGrab?.(start, event), isTap: true };
      else press.isTap = false;
    });
    on("pointermove", (event) => {
      const [before, now] = [pressed.get(event.pointerId), this.pixelOf(event)];
      if (!before) return;
      const slip = View.SLIP * (event.pointerType === "touch" ? 2 : 1);
      press.isTap &&= Math.hypot(now[0] - press.start[0], now[1] - press.start[1]) < slip;
      if (press.isTap) return;
      const other = [...pressed.values()].find((pixel) => pixel !== before);
      const reach = ([x, y]) => Math.max(Math.hypot(x - other[0], y - other[1]), 1);
      pressed.set(event.pointerId, now);
      if (other) this.zoom(reach(now) / reach(before), other);
      else if (press.held) press.held.move(now);
      else this.pan(now[0] - before[0], now[1] - before[1]);
    });
    const release = (event) => {
      if (!pressed.delete(event.pointerId)) return;
      if (!press.isTap) press.held?.drop();
      else if (event.type === "pointerup") this.onTap?.(press.start, event);
      press.held = null;
    };
    for (const type of ["pointerup", "pointercancel"]) on(type, release);
    on("dblclick", (event) => this.zoom(2, this.pixelOf(event)));
    on("wheel", (event) => {
      event.preventDefault();
      // A wheel may count in lines, and a pinch on a touchpad comes as small turns with Ctrl held.
      const turn = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1);
      this.zoom(2 ** (-turn / 300), this.pixelOf(event));
    });
  }

  followKeys() {
    const pans = { ArrowLeft: [80, 0], ArrowRight: [-80, 0], ArrowUp: [0, 80], ArrowDown: [0, -80] };
    const zooms = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 };
    this.element.addEventListener("keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (event.key in pans) this.pan(...pans[event.key].map((pixels) => (event.shiftKey ? pixels / 10 : pixels)));
      else if (event.key in zooms) this.zoom(zooms[event.key]);
      else if (event.key === "Enter" && this.onTap) this.onTap([this.width / 2, this.height / 2], event);
      else return;
      event.preventDefault();
    });
  }
}

