// Marks that several layers paint.

import { along, follow, lengthOf } from "./geometry.js";

export function paintLines(pen, lines, strokeStyle, lineWidth) {
  pen.beginPath();
  for (const points of lines) follow(pen, points);
  Object.assign(pen, { strokeStyle, lineWidth }).stroke();
}

export function paintDot(pen, { x, y }, radius, rim, inside = "#fff") {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  Object.assign(pen, {
    fillStyle: inside,
    strokeStyle: rim,
    lineWidth: Math.min(2.3, Math.max(0.6, radius / 3)),
  });
  pen.fill();
  pen.stroke();
}

export function paintArrow(pen, points, colour, size) {
  if (lengthOf(points) < 4 * size) return;
  const { x, y, angle } = along(points, 0.68);
  pen.save();
  pen.translate(x, y);
  pen.rotate(angle);
  pen.beginPath();
  follow(pen, [
    { x: size, y: 0 },
    { x: -size, y: -size },
    { x: -size, y: size },
  ]);
  Object.assign(pen, { fillStyle: colour }).fill();
  pen.restore();
}
