// The network in the pixels of one frame.

import { apart } from "./geometry.js";

// Bends closer together than this cannot be seen, and would only fray the lines that run beside them.
const FINEST_PIXELS = 5;
const MARGIN = 40;

export class View {
  #courses = new Map();

  /** `corner` is the frame's top left, in the world's pixels at this zoom. */
  constructor(layout, zoom, corner, { x: width, y: height }) {
    Object.assign(this, { layout, zoom, corner, width, height, scale: 2 ** zoom });
    this.spacing = layout.spacing * this.scale;
    this.points = new Map([...layout.places].map(([place, point]) => [place, this.#pixel(point)]));
  }

  #pixel = ({ x, y }) => ({ x: x * this.scale - this.corner.x, y: y * this.scale - this.corner.y });

  /** Whether stops are so close on the screen that only the main things can be shown. */
  get crowded() {
    return this.spacing < 35;
  }

  /** A section's way from stop to stop. */
  course(section) {
    if (!this.#courses.has(section)) {
      const [points, end] = [[this.points.get(section.from)], this.points.get(section.to)];
      for (const bend of this.layout.bends.get(section) ?? []) {
        const point = this.#pixel(bend);
        if (apart(point, points.at(-1)) > FINEST_PIXELS && apart(point, end) > FINEST_PIXELS)
          points.push(point);
      }
      this.#courses.set(section, [...points, end]);
    }
    return this.#courses.get(section);
  }

  rings(zone) {
    return (this.layout.rings.get(zone) ?? []).map((ring) => ring.map(this.#pixel));
  }

  has({ x, y }) {
    return x > 0 && y > 0 && x < this.width && y < this.height;
  }

  /** Whether any of a line may be in sight. */
  meets(points) {
    return !(
      points.every(({ x }) => x < -MARGIN) ||
      points.every(({ y }) => y < -MARGIN) ||
      points.every(({ x }) => x > this.width + MARGIN) ||
      points.every(({ y }) => y > this.height + MARGIN)
    );
  }
}
