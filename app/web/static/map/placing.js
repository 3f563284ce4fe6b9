// Finds room for names: off the streets, clear of each other, and not beside the wrong stop.

export const HEIGHT = 14;
const BEARINGS = [0, 4, 6, 2, 7, 1, 5, 3].map((eighth) => (eighth * Math.PI) / 4);
const CELL = 6;
// A name beside another stop is as bad as one that hides so many cells of streets.
const MISLEADING = 5;

export class Room {
  /** `sections` are the streets to keep off, and `points` the places that a name could be taken for. */
  constructor(view, sections, points) {
    Object.assign(this, { view, points, streets: cellsUnder(sections, view), taken: [...view.covered] });
  }

  /** Takes the best box around a point, if it hides at most `mayHide` cells of streets. */
  beside(point, width, { gap, apart, mayHide }) {
    const misleads = (box) => this.points.some((other) => other !== point && isBeside(box, other));
    const [best] = BEARINGS.map((bearing) => boxAt(point, bearing, gap, width))
      .filter((box) => this.#isFree(box, apart))
      .map((box) => ({
        ...box,
        hides: hidden(box, this.streets, 0),
        touches: hidden(box, this.streets, CELL),
      }))
      .filter((box) => box.hides <= mayHide)
      .map((box) => ({ ...box, harm: box.hides + MISLEADING * misleads(box) }))
      .sort((a, b) => a.harm - b.harm || a.touches - b.touches);
    return best && this.#take(best);
  }

  /** Takes the box that has a point in its middle. */
  over(point, width) {
    const box = boxAt(point, 0, -width / 2, width);
    return this.#isFree(box, 2) && this.#take(box);
  }

  #isFree(box, apart) {
    const corner = { x: box.x + box.width + CELL, y: box.y + HEIGHT };
    return (
      this.view.has(box) && this.view.has(corner) && !this.taken.some((other) => overlap(box, other, apart))
    );
  }

  #take(box) {
    this.taken.push(box);
    return box;
  }
}

function boxAt({ x, y }, bearing, gap, width) {
  const [dx, dy] = [Math.cos(bearing), Math.sin(bearing)];
  return {
    x: x + gap * dx + ((Math.round(dx) - 1) * width) / 2,
    y: y + gap * dy + ((Math.round(dy) - 1) * HEIGHT) / 2,
    width,
  };
}

const overlap = (a, b, room) =>
  a.x < b.x + b.width + room &&
  b.x < a.x + a.width + room &&
  a.y < b.y + (b.height ?? HEIGHT) + room &&
  b.y < a.y + HEIGHT + room;

const isBeside = (box, { x, y }) => overlap(box, { x, y: y - HEIGHT / 2, width: 0 }, 12);

const cellAt = (x, y) => Math.floor(x / CELL) * 4096 + Math.floor(y / CELL);

/** The cells of a coarse grid that a street passes through. */
function cellsUnder(sections, view) {
  const cells = new Set();
  for (const section of sections) {
    view.course(section).reduce((a, b) => {
      if (!view.has(a) && !view.has(b)) return b;
      const steps = Math.min(400, Math.ceil(Math.hypot(b.x - a.x, b.y - a.y) / CELL)) || 1;
      for (let step = 0; step <= steps; step++)
        cells.add(cellAt(a.x + ((b.x - a.x) * step) / steps, a.y + ((b.y - a.y) * step) / steps));
      return b;
    });
  }
  return cells;
}

function hidden(box, streets, margin) {
  let cells = 0;
  for (let x = box.x - margin; x < box.x + box.width + margin; x += CELL) {
    for (let y = box.y + 1 - margin; y < box.y + HEIGHT + margin; y += CELL)
      cells += streets.has(cellAt(x, y));
  }
  return cells;
}
