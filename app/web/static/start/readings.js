// How each file was read, and the control that says what it holds.

import { h, named, select } from "../dom.js";
import { valueAt, withValue } from "../json.js";
import { count, number, spelledOut } from "../words.js";
import { firstRows } from "./columns.js";

const FORMATS = { gtfs: "GTFS feed", lintim: "LinTim dataset", geojson: "GeoJSON", skip: "Left out" };

/** `corrections` has the options `kinds`, `columns` and `units`; `correct` is called with new ones. */
export function readings({ files = [], kinds = [] }, corrections, correct) {
  return files.map((file) => {
    const kind = valueAt(corrections, ["kinds", file.name]) ?? file.kind;
    const choice = kinds.find((one) => one.kind === kind);
    const chooseKind = (chosen) => {
      const fresh = ["columns", "units"].reduce(
        (rest, option) => withValue(rest, [option, file.name]),
        corrections,
      );
      correct(withValue(fresh, ["kinds", file.name], chosen));
    };
    const known = kinds.map((one) => [one.kind, one.label]);
    const label = kind ? (FORMATS[kind] ?? choice?.label ?? spelledOut(kind)) : "Not understood";
    return h(
      kind ? "section.reading" : "section.reading.unread",
      { "aria-label": file.name },
      h(
        "header",
        h("h3", file.name),
        h("span.quiet", rowCounts(file)),
        file.correctable
          ? select(
              [...(choice ? [] : [[kind ?? "", kind ? label : "Say what it holds…"]]), ...known],
              kind ?? "",
              (chosen) => chosen && chooseKind(chosen),
              named(`What ${file.name} holds`),
            )
          : h("strong", label),
      ),
      file.note && h("p.quiet", file.note),
      file.first_rows.length > 0 && firstRows(file, file.correctable && choice, corrections, correct),
    );
  });
}

function rowCounts({ rows_used: used, rows_dropped: dropped }) {
  return [used != null && `${count(used, "row")} used`, dropped > 0 && `${number(dropped, 0)} left out`]
    .filter(Boolean)
    .join(", ");
}
