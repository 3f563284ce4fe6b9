// Turns dropped or chosen files into a problem, and shows how they were read.

import * as api from "../api.js";
import { button, byId, fill, h } from "../dom.js";
import { placeNotices, warning } from "../notices.js";
import { withoutDemand } from "../plan/without-demand.js";
import { STAND_IN_LOADS } from "../plans.js";
import { leave, openImported, report } from "../session.js";
import { count, number } from "../words.js";
import { showOptions } from "./options.js";
import { readings } from "./readings.js";

const form = byId("files-form");
const NOTHING_YET = {
  files: [],
  corrections: { kinds: {}, columns: {}, units: {} },
  options: [],
  answer: null,
};

let source = NOTHING_YET;
let isReading = false;
// Whether the answer is for other files or options than those now shown.
let isStale = false;

/** With a source, the user has come back to read its files in another way. */
export async function showFiles(kept) {
  form.reset();
  [isReading, isStale] = [false, false];
  change(kept ?? NOTHING_YET);
  placeNotices(form, [], []);
  byId("reading").open = Boolean(kept);
  if (!source.options.length) return;
  await showOptions();
  for (const [name, value] of source.options) form.elements[name].value = value;
}

function change(changes) {
  source = { ...source, ...changes };
  const { files, answer, corrections } = source;
  const entry = (file) =>
    h(
      "li",
      h("strong", file.name),
      h("span.quiet", `${number(Math.ceil(file.size / 1000), 0)} kB`),
      button(".link", "Remove", () => remove(file), {
        "aria-label": `Remove ${file.name}`,
        disabled: isReading,
      }),
    );
  byId("start").classList.toggle("reviewing", Boolean(answer));
  fill(byId("chosen-files"), files.map(entry));
  fill(
    byId("readings"),
    answer && readings(answer, corrections, (corrected) => outdate({ corrections: corrected })),
  );
  fill(byId("found"), answer?.problem && !isReading && found(answer));
  byId("read-files").hidden = !files.length;
  byId("read-files").ariaDisabled = isReading;
  byId("read-files").textContent = isReading
    ? "Reading…"
    : isReady()
      ? "Continue to the map"
      : "Read the files";
}

const isReady = () => source.answer?.problem && !isStale;

function outdate(changes) {
  isStale = true;
  change(changes);
}

function found({ problem, warnings }) {
  const { stops, lines, zones, demand, current_plan: today } = problem;
  const sizes = [
    stops?.length && count(stops.length, "stop"),
    today
      ? `${count(today.lines.length, "line")} today`
      : lines?.length && count(lines.length, "candidate line"),
    zones?.length && count(zones.length, "zone"),
    demand?.length ? `trips between ${count(demand.length, "pair")} of places` : "no trips",
  ];
  const [doubts, notes] = [true, false].map((wanted) =>
    warnings.filter(({ doubt }) => Boolean(doubt) === wanted),
  );
  return [
    h("p", h("strong", "Found: "), sizes.filter(Boolean).join(", "), "."),
    doubts.map((notice) => (STAND_IN_LOADS.includes(notice.code) ? withoutDemand(problem) : warning(notice))),
    notes.length > 0 &&
      h(
        "details.more",
        h("summary", `${count(notes.length, "note")} on what was assumed`),
        notes.map((notice) => warning(notice)),
      ),
  ];
}

function startOver() {
  leave();
  showFiles(null);
  byId("files").focus();
}

function remove(file) {
  const files = source.files.filter((other) => other !== file);
  if (!files.length) return startOver();
  // The service refuses a correction for a file that it is not sent.
  const isOthers = ([name]) => !name.startsWith(file.name);
  const left = Object.entries(source.corrections).map(([option, byFile]) => [
    option,
    Object.fromEntries(Object.entries(byFile).filter(isOthers)),
  ]);
  change({ files, corrections: Object.fromEntries(left) });
  read();
}

export function addFiles(more) {
  if (!more.length) return;
  change({
    files: [...source.files.filter((file) => !more.some(({ name }) => name === file.name)), ...more],
  });
  read();
}

async function read() {
  const options = [...new FormData(form)].filter(([, value]) => value);
  const body = new FormData(form);
  for (const [option, byFile] of Object.entries(source.corrections))
    if (Object.keys(byFile).length) body.append(option, JSON.stringify(byFile));
  for (const file of source.files) body.append("files", file);
  const signal = leave();
  [isReading, isStale] = [true, false];
  change({ options });
  placeNotices(form, [], []);
  try {
    const answer = await api.importFiles(body, signal);
    isReading = false;
    change({ answer });
    // A problem's own JSON leaves nothing to guess.
    if (answer.files.every(({ kind }) => kind === "problem")) await openImported(source);
    else byId("read-files").focus({ preventScroll: true });
  } catch (error) {
    if (!(error instanceof api.Refusal)) return report(error);
    isReading = false;
    // After a fault in an option, the controls must stay, to mend it.
    const { files, kinds } = error.answer.files?.length ? error.answer : (source.answer ?? {});
    change({ answer: files ? { files, kinds } : null });
    placeNotices(form, [], error.faults);
  }
}

byId("reading").addEventListener("toggle", () => byId("reading").open && showOptions().catch(report));
byId("reading").addEventListener("input", () => isStale || outdate({}));
byId("start-over").addEventListener("click", startOver);
byId("files").addEventListener("change", ({ target }) => {
  addFiles([...target.files]);
  target.value = "";
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (isReading || !source.files.length) return;
  if (isReady()) openImported(source).catch(report);
  else read();
});
