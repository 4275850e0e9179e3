// Finds the nodes or lines in a part of the drawing without looking at the others.

class Tiles {
  static ITEMS_PER_TILE = 100;

  /** `numbers` holds `size` for each item: the x and y of a point, or of a segment's two ends. */
  constructor(numbers, size, [left, top, right, bottom]) {
    const count = numbers.length / size;
    const side = Math.ceil(Math.sqrt(count / Tiles.ITEMS_PER_TILE));
    const cell = (value, low, high) => Math.min(Math.max(Math.floor((side * (value - low)) / (high - low + 1)), 0), side - 1);
    const tiles = [];
    for (let item = 0; item < count; item++) {
      const first = item * size;
      const place = side * cell(numbers[first + 1], top, bottom) + cell(numbers[first], left, right);
      const { items, box } = (tiles[place] ??= { items: [], box: boxAround([]) });
      items.push(item);
      for (let i = first; i < first + size; i += 2) widen(box, numbers[i], numbers[i + 1]);
    }
    this.tiles = tiles.filter(Boolean);
  }

  /** Lists of items, which hold all that the view shows and a few more. */
  near(view) {
    return this.tiles.filter((tile) => view.shows(tile.box)).map((tile) => tile.items);
  }

  /** The items that pass the test, or null if they are more than `most`. */
  shown(view, isShown, most) {
    const found = [];
    for (const items of this.near(view)) {
      for (const item of items) if (isShown(item) && found.push(item) > most) return null;
    }
    return found;
  }

  /** The item within `reach` of the point for which `distanceTo` is least, or -1. */
  nearest([x, y], reach, distanceTo) {
    const gap = ([left, top, right, bottom]) => Math.hypot(Math.max(left - x, x - right, 0), Math.max(top - y, y - bottom, 0));
    const candidates = this.tiles.map((tile) => [gap(tile.box), tile.items]).filter(([least]) => least < reach);
    let best = -1;
    for (const [least, items] of candidates.sort((one, other) => one[0] - other[0])) {
      if (least >= reach) break;
      for (const item of items) {
        const distance = distanceTo(item);
        if (distance < reach) [best, reach] = [item, distance];
      }
    }
    return best;
  }
}
