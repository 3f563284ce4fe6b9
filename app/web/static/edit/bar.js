// The last edit with Undo and Redo, and the keys for editing.

import { button, byId, fill, h } from "../dom.js";
import { state, watch } from "../store.js";
import { count } from "../words.js";
import { canEdit, redo, undo, undoAll } from "./edits.js";

function draw() {
  const { edits, undone, evaluating } = state;
  byId("result").ariaBusy = evaluating;
  // A disabled button would lose the keyboard's focus.
  const action = (label, act, steps, title) =>
    button("", label, () => canEdit() && act(), { "aria-disabled": !steps.length, "data-key": label, title });
  fill(
    byId("edits"),
    edits.length + undone.length > 0 && [
      h("p", { role: "status" }, h("strong", count(edits.length, "edit")), edits.at(-1)?.said),
      action("Undo", undo, edits, "Ctrl+Z"),
      action("Redo", redo, undone, "Ctrl+Shift+Z"),
      action("Undo all", undoAll, edits),
    ],
  );
}

watch(["edits", "undone", "evaluating"], draw);

addEventListener("keydown", (event) => {
  const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
  if (key !== "z" && key !== "y") return;
  // In a field of the form, these keys undo typing.
  if (state.view !== "workspace" || state.drawing || !canEdit() || event.target.matches("#problem input"))
    return;
  event.preventDefault();
  (key === "y" || event.shiftKey ? redo : undo)();
});
