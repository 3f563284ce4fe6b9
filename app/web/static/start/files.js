// Turns dropped or chosen files into a problem.

import * as api from "../api.js";
import { button, byId, fill, h, select } from "../dom.js";
import { placeNotices } from "../notices.js";
import { leave, openProblem, report } from "../session.js";
import { state } from "../store.js";
import { number, spelledOut } from "../words.js";

const form = byId("files-form");
// The form sets these after the import, and the rest come in the API's order.
const LEFT_TO_THE_FORM = ["files", "name", "objective", "layover_minutes"];
const FIRST = ["date", "periods"];

let files = [];

/** With files, the user has come back to read them in another way. */
export function showFiles(kept) {
  if (!kept.length) form.reset();
  byId("reading").open = kept.length > 0;
  list(kept);
}

function list(chosen, reading = false) {
  files = chosen;
  const entry = (file) =>
    h(
      "li",
      h("strong", nameOf(file)),
      h("span.quiet", `${number(Math.ceil(file.size / 1000), 0)} kB`),
      button(".link", "Remove", () => list(files.filter((other) => other !== file)), {
        "aria-label": `Remove ${nameOf(file)}`,
        disabled: reading,
      }),
    );
  fill(byId("chosen-files"), files.map(entry));
  Object.assign(byId("read-files"), {
    hidden: !files.length,
    disabled: reading,
    textContent: reading ? "Reading…" : "Read the files",
  });
  placeNotices(form, [], []);
}

const nameOf = (file) => file.path ?? file.name;

function add(more) {
  if (!more.length) return;
  list([...files.filter((file) => !more.some((other) => nameOf(other) === nameOf(file))), ...more]);
  read();
}

async function read() {
  const body = new FormData(form);
  for (const file of files) body.append("files", file, nameOf(file));
  list(files, true);
  try {
    const { problem, warnings } = await api.importFiles(body, leave());
    history.pushState(null, "", "#draft");
    openProblem(problem, { warnings, files });
  } catch (error) {
    if (!(error instanceof api.Refusal)) return report(error);
    list(files);
    placeNotices(form, [], error.faults);
  }
}

/** The files of a dropped folder keep their paths, as they would in its zip. */
async function filesIn(entry) {
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) => entry.file(resolve, reject));
    return [Object.assign(file, { path: entry.fullPath.slice(1) })];
  }
  const reader = entry.createReader();
  const found = [];
  for (
    let batch;
    (batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject))).length;
  ) {
    found.push(...(await Promise.all(batch.map(filesIn))).flat());
  }
  return found;
}

/** The options come from the API's own description, so the page offers each one that the service has. */
async function showOptions() {
  if (byId("reading-options").childElementCount) return;
  const { paths } = await api.description();
  const options = paths["/v1/import"].post.requestBody.content["multipart/form-data"].schema.properties;
  const names = [...new Set([...FIRST, ...Object.keys(options)])].filter(
    (name) => !LEFT_TO_THE_FORM.includes(name),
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

byId("reading").addEventListener("toggle", () => byId("reading").open && showOptions().catch(report));
byId("files").addEventListener("change", ({ target }) => {
  add([...target.files]);
  target.value = "";
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (files.length) read();
});

// A file dropped beside the target would otherwise replace the page, and the edits with it.
addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  event.dataTransfer.dropEffect = state.view === "start" ? "copy" : "none";
  byId("drop").classList.add("ready");
});
addEventListener("dragleave", () => byId("drop").classList.remove("ready"));
addEventListener("drop", async (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  byId("drop").classList.remove("ready");
  const items = [...event.dataTransfer.items].filter((item) => item.kind === "file");
  const found = items.map((item) =>
    item.webkitGetAsEntry() ? filesIn(item.webkitGetAsEntry()) : item.getAsFile(),
  );
  if (state.view === "start") add((await Promise.all(found)).flat());
});
