// The edits that the server does not have yet. The browser keeps them, so that no failure drops what was typed.
// Each has a key of its own, so that two tabs don't write over each other's.
let prefix;

/** Gives the edits that earlier pages have left for this grades folder, the oldest first. */
export function keptFor(folder) {
  prefix = `mtlab unsaved marks ${folder} `;
  const keys = Object.keys(localStorage).filter((key) => key.startsWith(prefix));
  return keys.sort().map((key) => ({ ...JSON.parse(localStorage.getItem(key)), key }));
}

/** Gives the key under which it is kept. */
export function keep(edit, key = `${prefix}${Date.now()} ${crypto.randomUUID()}`) {
  localStorage.setItem(key, JSON.stringify(edit));
  return key;
}

export function forget(key) {
  localStorage.removeItem(key);
}
