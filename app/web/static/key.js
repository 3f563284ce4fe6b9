// The API key: asked for when the service wants one, and kept for this tab unless the user says otherwise.

import { byId } from "./dom.js";

const NAME = "privol.key";
let asking = null;

export const currentKey = () => sessionStorage.getItem(NAME) ?? localStorage.getItem(NAME);

/** Resolves to whether the key was changed. Requests that are refused together share one dialog. */
export function askForKey(refused) {
  asking ??= new Promise((resolve) => {
    const dialog = byId("key-dialog");
    byId("change-key").hidden = false;
    byId("key-refused").hidden = !refused;
    byId("key-forget").hidden = !currentKey();
    dialog.returnValue = "";
    dialog.onclose = () => {
      asking = null;
      if (dialog.returnValue) [sessionStorage, localStorage].forEach((storage) => storage.removeItem(NAME));
      if (dialog.returnValue === "use") {
        (byId("key-remember").checked ? localStorage : sessionStorage).setItem(NAME, byId("key").value.trim());
      }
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
