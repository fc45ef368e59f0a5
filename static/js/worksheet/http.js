const PATIENCE_MS = 15000;
const LONGEST_WAIT_MS = 60000;
const busy = new Map(); // by URL: the reply that asked for a wait, and when the wait ends
let session;

// AbortSignal.timeout came only with Safari 16.
function patience() {
  const controller = new AbortController();
  setTimeout(() => controller.abort(), PATIENCE_MS);
  return controller.signal;
}

/** The wait that a busy server asks for, in seconds or until a date, or 0 if it asks for none. */
function waitAskedFor(response) {
  const asked = [429, 503].includes(response.status) && response.headers.get("Retry-After");
  if (!asked) return 0;
  const wait = /^\d+$/.test(asked) ? asked * 1000 : Date.parse(asked) - Date.now();
  return Math.min(Math.max(wait || 0, 500), LONGEST_WAIT_MS);
}

/** Who is signed in now, as {user, csrf}, or null. Rejects when the server cannot be reached. */
export async function signedIn() {
  const response = await fetch("/worksheet/session/", { cache: "no-store", signal: patience() });
  if (response.status >= 500) throw new Error("The server is not answering.");
  session = response.ok ? await response.json() : null;
  return session;
}

/**
 * POST as `user` and no one else. Resolves to {status, body}; status 0 is no network, and 401 is not signed in as them.
 * A busy server's reply also has `waitMs`. Until that has passed, the reply is repeated and nothing is sent.
 */
export async function post(url, user, data) {
  const waitMs = Math.ceil((busy.get(url)?.until ?? 0) - performance.now());
  if (waitMs > 0) return { ...busy.get(url).reply, waitMs };
  try {
    for (let fresh = false; ; session = null) {
      if (session?.user !== user) fresh = Boolean(await signedIn());
      if (session?.user !== user) return { status: 401, body: {} };
      const response = await fetch(url, {
        method: "POST",
        headers: { "X-CSRFToken": session.csrf, "Content-Type": "application/json" },
        body: JSON.stringify(data),
        signal: patience(),
      });
      // Signing in again changes the token, so a refusal gets one more try with a new one.
      if (!fresh && [401, 403].includes(response.status)) continue;
      const reply = { status: response.status, body: response.ok ? await response.json() : await response.json().catch(() => ({})), waitMs: waitAskedFor(response) };
      if (reply.waitMs) busy.set(url, { reply, until: performance.now() + reply.waitMs });
      return reply;
    }
  } catch {
    return { status: 0, body: {} };
  }
}

export function reasonOf({ status, body }) {
  if (status === 0) return "The server cannot be reached.";
  if (status === 401) return "You are no longer signed in.";
  return body.errors?.map((error) => error.detail).join(" ") || `The server answered with error ${status}.`;
}

/** Whether the same request may succeed later. */
export const isPassing = ({ status }) => [0, 401, 408, 429].includes(status) || status >= 500;
