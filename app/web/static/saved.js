// What outlasts a reload: edits, and imported problems that are not solved yet. It stays in this browser.

const SHELVES = ["edits", "drafts"];
const MOST_DRAFTS = 5;

const answerTo = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

let database = null;

function open() {
  const request = indexedDB.open("privol");
  request.onupgradeneeded = () => SHELVES.forEach((name) => request.result.createObjectStore(name));
  return answerTo(request);
}

/** A browser may forbid storage, or have no room. The answer is then undefined, and the page works on. */
async function use(shelf, act) {
  try {
    const transaction = (await (database ??= open())).transaction(shelf, "readwrite");
    const answer = answerTo(act(transaction.objectStore(shelf)));
    transaction.commit();
    return await answer;
  } catch {
    return undefined;
  }
}

export const recall = (shelf, address) => use(shelf, (store) => store.get(address));

/** Resolves to whether it is kept. */
export const keep = async (shelf, address, value) =>
  (await use(shelf, (store) => store.put(value, address))) !== undefined;

export const forget = (address, shelves = SHELVES) =>
  Promise.all(shelves.map((shelf) => use(shelf, (store) => store.delete(address))));

export const forgetAll = () => Promise.all(SHELVES.map((shelf) => use(shelf, (store) => store.clear())));

/** Drafts hold whole feeds, so only the latest stay. Their addresses sort by age. */
export async function keepDraft(address, draft) {
  await keep("drafts", address, draft);
  const addresses = (await use("drafts", (store) => store.getAllKeys())) ?? [];
  for (const old of addresses.slice(0, -MOST_DRAFTS)) forget(old);
}
