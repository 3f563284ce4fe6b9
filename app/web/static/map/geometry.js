// Polylines, as lists of {x, y}.

const LONGEST_MITRE = 2;

export const within = (least, value, most) => Math.max(least, Math.min(value, most));

export const apart = (a, b) => Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);

export const lengthOf = (points) =>
  points.reduce((sum, point, at) => sum + (at && apart(points[at - 1], point)), 0);

/** The unit step from one point towards another. */
export function heading(a, b) {
  const length = apart(a, b) || 1;
  return { x: (b.x - a.x) / length, y: (b.y - a.y) / length };
}

/** For each point, where it moves when the whole line moves one pixel to its right. */
export function rightward(points) {
  return points.map((point, at) => {
    const arriving = at ? heading(points[at - 1], point) : heading(point, points[1]);
    const leaving = at < points.length - 1 ? heading(point, points[at + 1]) : arriving;
    const turn = Math.max(2 / LONGEST_MITRE ** 2, 1 + arriving.x * leaving.x + arriving.y * leaving.y);
    return { x: -(arriving.y + leaving.y) / turn, y: (arriving.x + leaving.x) / turn };
  });
}

export const shifted = (points, offset, steps = rightward(points)) =>
  points.map(({ x, y }, at) => ({ x: x + offset * steps[at].x, y: y + offset * steps[at].y }));

/** The line without so much of its start. */
export function shortened(points, cut) {
  let at = 1;
  for (; at < points.length - 1 && apart(points[at - 1], points[at]) <= cut + 1; at++)
    cut -= apart(points[at - 1], points[at]);
  const [from, { x, y }] = [points[at - 1], heading(points[at - 1], points[at])];
  return [{ x: from.x + Math.max(0, cut) * x, y: from.y + Math.max(0, cut) * y }, ...points.slice(at)];
}

/** The point at a share of the line's length, with the line's angle there. */
export function along(points, share) {
  const [point, next] = shortened(points, share * lengthOf(points));
  return { ...point, angle: Math.atan2(next.y - point.y, next.x - point.x) };
}

/** How far a point is from the line: positive on its right. */
export function offsetFrom(points, point) {
  let nearest = Infinity;
  for (let at = 1; at < points.length; at++) {
    const [a, { x, y }] = [points[at - 1], heading(points[at - 1], points[at])];
    const ahead = within(0, (point.x - a.x) * x + (point.y - a.y) * y, apart(a, points[at]));
    const distance = apart(point, { x: a.x + ahead * x, y: a.y + ahead * y });
    if (distance < Math.abs(nearest))
      nearest = (point.y - a.y) * x - (point.x - a.x) * y < 0 ? -distance : distance;
  }
  return nearest;
}

export function encloses(ring, { x, y }) {
  const crossings = ring.filter((a, at) => {
    const b = ring.at(at - 1);
    return a.y > y !== b.y > y && x < a.x + ((b.x - a.x) * (y - a.y)) / (b.y - a.y);
  });
  return crossings.length % 2 === 1;
}

/** Adds the line to a canvas's path. */
export function follow(path, points) {
  path.moveTo(points[0].x, points[0].y);
  for (let at = 1; at < points.length; at++) path.lineTo(points[at].x, points[at].y);
}
