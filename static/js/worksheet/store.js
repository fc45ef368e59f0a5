// What this browser keeps until the server confirms it. Every record names the user who typed it.
const PREFIX = "geolab.unsent.";

/** Returns false when the browser has no room, or keeps nothing. */
export function keep(key, record) {
  try {
    localStorage.setItem(PREFIX + key, JSON.stringify({ ...record, at: Date.now() }));
    return true;
  } catch {
    return false;
  }
}

export function forget(key) {
  try {
    localStorage.removeItem(PREFIX + key);
  } catch {
    // Nothing was kept either.
  }
}

/** Every record as [key, record], oldest first. */
export function kept() {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    return keys.map((key) => [key.slice(PREFIX.length), JSON.parse(localStorage.getItem(key))]).sort((a, b) => a[1].at - b[1].at);
  } catch {
    return [];
  }
}
