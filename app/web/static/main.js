// Starts the views, and opens what the address names: #job=ID[&with=OTHER], #example=ID[&solve], #draft=ID, or the start.

import * as api from "./api.js";
import { button, byId, fill, h } from "./dom.js";
import "./edit/bar.js";
import "./edit/evaluating.js";
import "./form/form.js";
import { offerKeyChange } from "./key.js";
import "./map/map.js";
import "./plan/panel.js";
import { leave, openDraft, openJob, openProblem, report, resume, solve } from "./session.js";
import "./start/dropping.js";
import { showExamples } from "./start/examples.js";
import { showFiles } from "./start/files.js";
import { showJobs } from "./start/jobs.js";
import { state, update, watch } from "./store.js";
import { jobName } from "./words.js";

async function open() {
  const address = new URLSearchParams(location.hash.slice(1));
  update({ trouble: null });
  if (address.has("job")) {
    const [id, against] = [address.get("job"), address.get("with")];
    return id === state.job?.id && against === state.against ? resume() : openJob(id, against);
  }
  if (address.has("example")) return openExample(address.get("example"), address.has("solve"));
  if (address.has("draft")) {
    const draft = `draft=${address.get("draft")}`;
    return draft === state.address ? resume() : openDraft(draft);
  }
  return showStart(address.has("files"));
}

async function openExample(id, andSolve) {
  const example = (await api.examples(leave())).find((entry) => entry.id === id);
  if (!example) throw new api.Refusal(404, { detail: "There is no such example." });
  await openProblem(example.problem, {
    address: location.hash.slice(1),
    warnings: [{ code: "question", message: example.question, pointer: "" }],
  });
  if (andSolve) await solve();
}

function showStart(keepFiles) {
  leave();
  update({ view: "start" });
  showFiles(keepFiles ? state.source : null).catch(report);
  showExamples();
  showJobs();
}

function navigate() {
  open().catch((error) => {
    if (
      error instanceof api.Refusal &&
      state.job?.id !== new URLSearchParams(location.hash.slice(1)).get("job")
    )
      showStart(false);
    report(error);
  });
}

watch(["view"], () => {
  const arriving = byId("start").hidden && byId("workspace").hidden;
  for (const view of ["start", "workspace"]) byId(view).hidden = state.view !== view;
  byId("to-start").hidden = state.view === "start";
  if (!arriving) (state.view === "start" ? byId("start").querySelector("h1") : byId("fields")).focus();
});

watch(["view", "problem"], () => {
  const name = state.view === "workspace" ? jobName(state.problem) : "";
  byId("title").textContent = name;
  byId("title").hidden = !name;
  document.title = name ? `${name} · privol` : "privol";
});

watch(["trouble"], () => {
  fill(
    byId("trouble"),
    state.trouble &&
      h(
        "p.notice.fault",
        state.trouble,
        button(".link", "Dismiss", () => update({ trouble: null })),
      ),
  );
});

watch(["slowRequests"], () => {
  const why = "Large files take a while, and a new installation first warms up for about a minute.";
  fill(byId("waiting"), state.slowRequests > 0 && h("p", h("strong", "Still working. "), why));
});

addEventListener("hashchange", navigate);
offerKeyChange(() => {
  // Another key may be another caller's, who must not be shown this one's job.
  if (state.job) location.reload();
  else if (state.view === "start") navigate();
});
navigate();
