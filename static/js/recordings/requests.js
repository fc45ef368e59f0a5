// The recordings API. Each call rejects with an error whose message is for the user.
import { reasonOf, signedIn } from "../worksheet/http.js";

/** @typedef {import("./types.js").Recording} Recording */

const ROOT = "/api/v1/recordings/";
const MOST_MB = 50;
/** @type {Map<string, Promise<Recording>>} */
const known = new Map();

/**
 * @param {string} method
 * @param {string} path
 * @param {FormData | object} [data]
 */
async function request(method, path, data) {
  const reply = { status: 0, body: {} };
  try {
    const session = method === "GET" ? { csrf: "" } : await signedIn();
    const isJson = data !== undefined && !(data instanceof FormData);
    const headers = { "X-CSRFToken": session?.csrf, ...(isJson ? { "Content-Type": "application/json" } : {}) };
    const body = isJson ? JSON.stringify(data) : data;
    const response = session && (await fetch(ROOT + path, { method, headers, body }));
    reply.status = response ? response.status : 401;
    reply.body = await response.json();
  } catch {
    // The status says what there is to say.
  }
  if (reply.status < 200 || reply.status > 299) throw new Error(reasonOf(reply));
  return /** @type {any} */ (reply.body);
}

/**
 * @param {File} file
 * @param {FormData} hints
 * @returns {Promise<Recording>}
 */
export async function upload(file, hints) {
  if (file.size > MOST_MB * 2 ** 20) throw new Error(`A file may hold at most ${MOST_MB} MB.`);
  const form = new FormData();
  for (const [name, value] of hints) if (value) form.set(name, value);
  form.set("file", file);
  const recording = await request("POST", "", form);
  known.set(recording.id, Promise.resolve(recording));
  return recording;
}

/**
 * @param {string} id
 * @returns {Promise<Recording>}
 */
export function recordingOf(id) {
  const found = known.get(id) ?? request("GET", `${encodeURIComponent(id)}/`);
  known.set(id, found);
  found.catch(() => known.delete(id));
  return found;
}

/**
 * @param {string} id
 * @param {import("./types.js").Target} target
 * @param {import("./types.js").Choice} [recording] without it, the server proposes one
 * @returns {Promise<import("./types.js").Preview>}
 */
export const preview = (id, target, recording) => request("POST", `${id}/preview/`, { ...target, recording });

/**
 * @param {string} id
 * @param {import("./types.js").Target} target
 * @param {object} [plan] without it, the server proposes one
 * @returns {Promise<import("./types.js").Division>}
 */
export const divide = (id, { kind, units }, plan) => request("POST", `${id}/stages/`, { kind, units, ...plan });

/**
 * Delete one that was uploaded and then not used. If that fails, it only stays among its uploader's.
 * @param {string} id
 */
export const discard = (id) => request("DELETE", `${id}/`).catch(() => {});

/** @param {string} id */
export const addressOf = (id) => `${ROOT}${encodeURIComponent(id)}/file/`;
