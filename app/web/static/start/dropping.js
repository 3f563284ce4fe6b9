// Takes the files and folders that are dropped anywhere on the start screen.

import { byId } from "../dom.js";
import { state } from "../store.js";
import { addFiles } from "./files.js";

/** The files of a dropped folder keep their paths, as they would in its zip. */
async function filesIn(entry) {
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) => entry.file(resolve, reject));
    return [new File([file], entry.fullPath.slice(1))];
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
  if (state.view === "start") addFiles((await Promise.all(found)).flat());
});
