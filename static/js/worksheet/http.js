const PATIENCE_MS = 15000;
let session;

/** Who is signed in now, as {user, csrf}, or null. Rejects when the server cannot be reached. */
export async function signedIn() {
  const response = await fetch("/worksheet/session/", { cache: "no-store", signal: AbortSignal.timeout(PATIENCE_MS) });
  if (response.status >= 500) throw new Error("The server is not answering.");
  session = response.ok ? await response.json() : null;
  return session;
}

/** POST as `user` and no one else. Resolves to {status, body}; status 0 is no network, and 401 is not signed in as them. */
export async function post(url, user, data) {
  try {
    for (let fresh = false; ; session = null) {
      if (session?.user !== user) fresh = Boolean(await signedIn());
      if (session?.user !== user) return { status: 401, body: {} };
      const response = await fetch(url, {
        method: "POST",
        headers: { "X-CSRFToken": session.csrf, "Content-Type": "application/json" },
        body: JSON.stringify(data),
        signal: AbortSignal.timeout(PATIENCE_MS),
      });
      // Signing in again changes the token, so a refusal gets one more try with a new one.
      if (!fresh && [401, 403].includes(response.status)) continue;
      return { status: response.status, body: response.ok ? await response.json() : await response.json().catch(() => ({})) };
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
export const isPassing = ({ status }) => [0, 401, 429].includes(status) || status >= 500;
