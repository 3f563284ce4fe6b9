// The fields for the import's options.

import * as api from "../api.js";
import { byId, fill, h, select } from "../dom.js";
import { spelledOut } from "../words.js";

// The form sets the first of these after the import, and each file's own controls set the last three.
const SET_ELSEWHERE = ["files", "name", "objective", "layover_minutes", "kinds", "columns", "units"];
// The rest come in the API's order.
const FIRST = ["date", "periods", "trips_per_hour", "demand_scale", "fleet"];

/** The options come from the API's own description, so the page offers each one that the service has. */
export async function showOptions() {
  if (byId("reading-options").childElementCount) return;
  const { paths } = await api.description();
  if (byId("reading-options").childElementCount) return;
  const options = paths["/v1/import"].post.requestBody.content["multipart/form-data"].schema.properties;
  const names = [...new Set([...FIRST, ...Object.keys(options)])].filter(
    (name) => !SET_ELSEWHERE.includes(name),
  );
  fill(
    byId("reading-options"),
    names.map((name) => option(name, options[name])),
  );
}

function option(name, { type, format, description, enum: values }) {
  const choices =
    type === "boolean"
      ? [
          ["true", "Yes"],
          ["false", "No"],
        ]
      : values?.map((value) => [value, value]);
  const attributes = { name, id: `option-${name}`, "aria-describedby": `about-${name}` };
  const control = choices
    ? select([["", "Default"], ...choices], "", () => {}, attributes)
    : h("input", { ...attributes, type: format === "date" ? "date" : "text" });
  return h(
    "div.option",
    h("label", { for: attributes.id }, spelledOut(name)),
    control,
    h("small", { id: `about-${name}` }, description.replace(", as YYYY-MM-DD", "")),
    h("div.notices", { "data-pointer": `/${name}` }),
  );
}
