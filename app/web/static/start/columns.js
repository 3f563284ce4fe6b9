// A table's first rows, under the controls that say what each column is, and in which unit.

import { h, named, select } from "../dom.js";
import { valueAt, withValue } from "../json.js";
import { spelledOut } from "../words.js";

const FIELDS = { lon: "Longitude", lat: "Latitude", km: "Length", minutes: "Running time" };

const fieldName = (name) => FIELDS[name] ?? spelledOut(name);
const unitName = (unit) => unit.replaceAll("_", " ");

/** `kind` has the fields that its columns may become; without it the table is only shown. */
export function firstRows(file, kind, corrections, correct) {
  // A matrix's columns are places, and its one field is in its cells.
  const inCells = kind && !kind.fields.some(({ required }) => required);
  const hasFields = kind && !inCells;
  const widest = file.first_rows.reduce((most, cells) => (cells.length > most.length ? cells : most));
  const columns = file.columns.length || !hasFields ? file.columns : widest.map(() => ({ heading: "" }));
  const edit = { file, kind, corrections, correct };
  const head = columns.map((column, at) =>
    h(
      "th",
      { scope: "col" },
      h("div", column.heading),
      hasFields ? controls(column, at, edit) : !inCells && asRead(column),
    ),
  );
  const rows = file.first_rows.map((cells) =>
    h(
      "tr",
      cells.map((cell) => h("td", cell)),
    ),
  );
  const unit = file.columns.find((column) => column.unit)?.unit;
  return [
    inCells &&
      kind.fields.map((field) => h("label.actions", "Its numbers are", unitControl(field, unit, edit))),
    h(
      "div.rows",
      { tabindex: 0, role: "group", "aria-label": `First rows of ${file.name}` },
      h("table", head.length > 0 && h("thead", h("tr", head)), h("tbody", rows)),
    ),
  ];
}

const asRead = ({ field, unit }) => field && h("small", fieldName(field), unit && `, ${unitName(unit)}`);

function controls(column, at, edit) {
  const { file, kind, corrections, correct } = edit;
  const path = ["columns", file.name];
  const [given, place] = [valueAt(corrections, path) ?? {}, `#${at + 1}`];
  const read = kind.kind === file.kind && column.field;
  const name =
    Object.keys(given).find((one) => given[one] === place) ?? (read && !(read in given) ? read : "");
  const field = kind.fields.find((one) => one.name === name);
  if (name && !field) return asRead(column);
  function choose(chosen) {
    // A field that was only borrowed, as when the arrow keys pass over it, goes back to its own column.
    const freed = name ? withValue(given, [name], name === read ? "" : undefined) : given;
    correct(withValue(corrections, path, chosen ? withValue(freed, [chosen], place) : freed));
  }
  const choices = [["", "Not used"], ...kind.fields.map((one) => [one.name, fieldName(one.name)])];
  return [
    select(choices, name, choose, {
      ...named(`${file.name}: column ${column.heading || at + 1}`),
      class: name && "used",
    }),
    field && unitControl(field, name === read && column.unit, edit),
  ];
}

function unitControl({ name, units }, read, { file, corrections, correct }) {
  const path = ["units", file.name, name];
  const choices = units.map((unit) => [unit, unitName(unit)]);
  const choose = (unit) => correct(withValue(corrections, path, unit));
  const current = valueAt(corrections, path) ?? (read || units[0]);
  return units.length > 0 && select(choices, current, choose, named(`${file.name}: unit of ${name}`));
}
