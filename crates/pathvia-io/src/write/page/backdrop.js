// The network's edges, as straight segments.

class Backdrop {
  /** In milliseconds: a picture that takes longer than this to make is not made anew for each frame, */
  static QUICK = 8;
  /** but once the view has rested this long, or has been moving for this long. */
  static REST = 100;
  static LONGEST_MOVE = 600;

  /** `repaint` asks for another frame. */
  constructor(data, box, repaint) {
    Object.assign(this, { data, repaint });
    const count = data.edges.reduce((sum, edge) => sum + 1 + (edge.length - 3) / 2, 0);
    this.ends = new Int32Array(4 * count);
    this.edgeOf = new Int32Array(count);
    let segment = 0;
    data.edges.forEach((_, edge) => {
      const line = this.line(edge);
      for (let i = 2; i < line.length; i += 2, segment++) {
        for (let part = 0; part < 4; part++) this.ends[4 * segment + part] = line[i - 2 + part];
        this.edgeOf[segment] = edge;
      }
    });
    this.tiles = new Tiles(this.ends, 4, box);
    this.canvas = document.createElement("canvas");
  }

  edge(edge) {
    const [from, to, oneWay] = this.data.edges[edge];
    return { from, to, oneWay: oneWay === 1 };
  }

  line(edge) {
    const [{ points }, numbers] = [this.data, this.data.edges[edge]];
    const [from, to] = [2 * numbers[0], 2 * numbers[1]];
    return [points[from], points[from + 1], ...numbers.slice(3), points[to], points[to + 1]];
  }

  /** The edges on the screen, or null if they have more than `most` segments there. */
  edgesShown(view, most) {
    const isShown = (segment) => view.shows(boxAround([this.ends.subarray(4 * segment, 4 * segment + 4)]));
    const segments = this.tiles.shown(view, isShown, most);
    return segments && [...new Set(segments.map((segment) => this.edgeOf[segment]))];
  }

  /** The edge within `reach` of a point that is nearest to it, or -1. */
  edgeNear([x, y], reach) {
    const segment = this.tiles.nearest([x, y], reach, (segment) => {
      const [fromX, fromY, toX, toY] = this.ends.subarray(4 * segment, 4 * segment + 4);
      const [right, down] = [toX - fromX, toY - fromY];
      const along = Math.min(Math.max(((x - fromX) * right + (y - fromY) * down) / (right ** 2 + down ** 2 || 1), 0), 1);
      return Math.hypot(fromX + along * right - x, fromY + along * down - y);
    });
    return segment < 0 ? -1 : this.edgeOf[segment];
  }

  /** Paints all edges as hairlines. While the view moves, the last picture may stand in, shifted and scaled. */
  paint(pen, view, colour) {
    const key = [view.width, view.height, view.centre, view.scale, colour].join();
    const start = performance.now();
    clearTimeout(this.timer);
    if (key !== this.picture?.key) {
      this.outdatedSince ??= start;
      if (this.picture?.time > Backdrop.QUICK && start - this.outdatedSince < Backdrop.LONGEST_MOVE) {
        this.timer = setTimeout(() => this.refresh(), Backdrop.REST);
      } else {
        this.rasterise(view, colour);
        const box = [...view.pointAt([0, 0]), ...view.pointAt([view.width, view.height])];
        this.picture = { key, box, time: performance.now() - start };
      }
    }
    if (key === this.picture.key) this.outdatedSince = null;
    const [left, top, right, bottom] = this.picture.box;
    pen.drawImage(this.canvas, view.x(left), view.y(top), (right - left) * view.scale, (bottom - top) * view.scale);
  }

  refresh() {
    this.picture = null;
    this.repaint();
  }

  /** A city has too many segments for the canvas to stroke, but most are a pixel or two long, and setting those is quick. */
  rasterise(view, colour) {
    const density = Math.min(devicePixelRatio, 2);
    const [width, height] = [view.width, view.height].map((side) => Math.round(side * density));
    if (this.image?.width !== width || this.image.height !== height) {
      Object.assign(this.canvas, { width, height });
      this.image = new ImageData(width, height);
    }
    const pixels = this.image.data;
    pixels.set([...[1, 3, 5].map((digit) => parseInt(colour.trim().slice(digit, digit + 2), 16)), 0]);
    const words = new Uint32Array(pixels.buffer);
    words.fill(words[0]);
    const [{ ends }, scale, left, top] = [this, view.scale * density, view.x(0) * density - 0.5, view.y(0) * density - 0.5];
    for (const segments of this.tiles.near(view)) {
      for (const segment of segments) {
        const fromX = left + scale * ends[4 * segment], fromY = top + scale * ends[4 * segment + 1];
        const toX = left + scale * ends[4 * segment + 2], toY = top + scale * ends[4 * segment + 3];
        if (Math.abs(toX - fromX) >= Math.abs(toY - fromY)) hairline(pixels, fromX, fromY, toX, toY, width, height, 1, width);
        else hairline(pixels, fromY, fromX, toY, toX, height, width, width, 1);
      }
    }
    this.canvas.getContext("2d").putImageData(this.image, 0, 0);
  }
}

/**
 * Wu's line: each step along its longer axis `u` shares full opacity between two pixels on the other axis `v`.
 * The image has `uSize` by `vSize` pixels, whose neighbours lie `uStride` and `vStride` apart.
 */
function hairline(pixels, fromU, fromV, toU, toV, uSize, vSize, uStride, vStride) {
  const slope = (toV - fromV) / (toU - fromU) || 0;
  const last = Math.min(Math.round(Math.max(fromU, toU)), uSize - 1);
  for (let u = Math.max(Math.round(Math.min(fromU, toU)), 0); u <= last; u++) {
    const v = fromV + slope * (u - fromU);
    if (v < 0 || v >= vSize - 1) continue;
    const alpha = 4 * (u * uStride + Math.floor(v) * vStride) + 3;
    const share = (255 * (v - Math.floor(v))) | 0;
    if (pixels[alpha] < 255 - share) pixels[alpha] = 255 - share;
    if (pixels[alpha + 4 * vStride] < share) pixels[alpha + 4 * vStride] = share;
  }
}
