// How each file was read, and the control that says what it holds.

import { h, named, select } from "../dom.js";
import { valueAt, withValue } from "../json.js";
import { count, number, spelledOut } from "../words.js";
import { firstRows } from "./columns.js";

const FORMATS = { gtfs: "GTFS feed", lintim: "LinTim dataset", geojson: "GeoJSON", skip: "Left out" };

/** `corrections` has the options `kinds`, `columns` and `units`; `correct` is called with new ones. */
export function readings({ files = [], kinds = [] }, corrections, correct) {
  const labelOf = (kind) =>
    FORMATS[kind] ?? kinds.find((one) => one.kind === kind)?.label ?? spelledOut(kind);
  // A feed's many files leave nothing to decide, so they share one box.
  const isPart = (file) => !file.correctable && file.kind && !file.first_rows.length;
  const wholes = Map.groupBy(files.filter(isPart), (file) => folderOf(file) || file.kind);
  return [
    [...wholes.values()].map((parts) => whole(parts, labelOf)),
    files.filter((file) => !isPart(file)).map((file) => table(file, kinds, labelOf, corrections, correct)),
  ];
}

const folderOf = ({ name }) => name.slice(0, Math.max(0, name.lastIndexOf("/")));

const box = (name, isRead, heading, ...rest) =>
  h(
    isRead ? "section.reading" : "section.reading.unread",
    { "aria-label": name },
    h("header", h("h3", name), heading),
    rest,
  );

function whole(parts, labelOf) {
  const [first, folder] = [parts[0], folderOf(parts[0])];
  const used = parts.filter(({ kind }) => kind !== "skip");
  const label = [...new Set((used.length ? used : parts).map(({ kind }) => labelOf(kind)))].join(", ");
  const unused = parts.length - used.length;
  if (parts.length === 1) return box(first.name, true, [rowCounts(first), h("strong", label)], note(first));
  const part = (file) =>
    h(
      "li",
      h("strong", file.name.slice(folder && folder.length + 1)),
      " ",
      file.kind === "skip" ? "left out" : rowCounts(file),
      note(file),
    );
  const listed = h(
    "details.more",
    h("summary", count(parts.length, "file"), unused > 0 && `, ${unused} left out`),
    h("ul", parts.map(part)),
  );
  return box(folder || label, true, h("strong", label), listed);
}

function table(file, kinds, labelOf, corrections, correct) {
  const kind = valueAt(corrections, ["kinds", file.name]) ?? file.kind ?? "";
  const choice = kinds.find((one) => one.kind === kind);
  function choose(chosen) {
    const fresh = ["columns", "units"].reduce(
      (rest, option) => withValue(rest, [option, file.name]),
      corrections,
    );
    correct(withValue(fresh, ["kinds", file.name], chosen));
  }
  const choices = [
    ...(choice ? [] : [[kind, kind ? labelOf(kind) : "Say what it holds…"]]),
    ...kinds.map((one) => [one.kind, one.label]),
  ];
  const control = file.correctable
    ? select(choices, kind, choose, named(`What ${file.name} holds`))
    : h("strong", kind ? labelOf(kind) : "Not understood");
  const rows =
    file.first_rows.length > 0 && firstRows(file, file.correctable && choice, corrections, correct);
  return box(file.name, kind, [rowCounts(file), control], note(file), rows);
}

const note = (file) => file.note && h("p.quiet", file.note);

function rowCounts({ rows_used: used, rows_dropped: dropped }) {
  const counts = [
    used != null && `${count(used, "row")} used`,
    dropped > 0 && `${number(dropped, 0)} left out`,
  ];
  return h("span.quiet", counts.filter(Boolean).join(", "));
}
