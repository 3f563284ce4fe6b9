// The API key: asked for when the service wants one, and kept for this tab unless the user says otherwise.

import { byId } from "./dom.js";
import { forgetAll } from "./saved.js";

const NAME = "privol.key";
let asking = null;
let key = stored((tab, computer) => tab.getItem(NAME) ?? computer.getItem(NAME));

export const currentKey = () => key;

/** A browser may forbid storage. The key then lasts until the page is loaded again. */
function stored(use) {
  try {
    return use(sessionStorage, localStorage);
  } catch {
    return null;
  }
}

function keep(entered, remember) {
  key = entered;
  stored((tab, computer) => {
    for (const storage of [tab, computer]) storage.removeItem(NAME);
    if (key) (remember ? computer : tab).setItem(NAME, key);
  });
}

/** Resolves to whether the key was changed. Requests that are refused together share one dialog. */
export function askForKey(refused) {
  asking ??= new Promise((resolve) => {
    const dialog = byId("key-dialog");
    byId("change-key").hidden = false;
    byId("key-refused").hidden = !refused;
    byId("key-forget").hidden = !currentKey();
    dialog.returnValue = "";
    dialog.onclose = async () => {
      // Whoever uses this computer next must not find the drafts either.
      if (dialog.returnValue === "forget") await forgetAll();
      asking = null;
      if (dialog.returnValue)
        keep(dialog.returnValue === "use" ? byId("key").value.trim() : null, byId("key-remember").checked);
      byId("key").value = "";
      resolve(Boolean(dialog.returnValue));
    };
    dialog.showModal();
  });
  return asking;
}

export function offerKeyChange(onchange) {
  byId("change-key").hidden = !currentKey();
  byId("change-key").onclick = async () => (await askForKey(false)) && onchange();
}
