// A submitted test is locked. An engineer who wants to move a handle on it returns it and goes on, in one step.
import { ask, button, el } from "../worksheet/dom.js";
import { post, reasonOf } from "../worksheet/http.js";

/** @typedef {{ id: string, user: number, state: { version: number } }} Config */

export const BY_HAND = "#by-hand"; // in the address, it opens the sheet at its charts

const REASON = "For the engineer to set a result by hand. It must then be submitted again.";
const WHAT_FOLLOWS = [
  "The test becomes a draft again, and its charts get handles for you to drag.",
  "Afterwards the technician submits it and you approve it. If you submit it yourself, another engineer must " +
    "approve it, unless the laboratory allows self-approval.",
];

/** @param {Config} config */
export function reopeningButton({ id, user, state }) {
  async function confirm() {
    const reply = await post(`/api/v1/tests/${id}/return/`, user, { version: state.version, reason: REASON });
    if (reply.status === 409) throw new Error("This test has changed since you opened it. Reload the page.");
    if (!reply.body.id) throw new Error(reasonOf(reply));
    history.replaceState(null, "", BY_HAND);
    location.reload();
  }
  const body = () => WHAT_FOLLOWS.map((words) => el("p", {}, words));
  const open = () => ask({ title: "Reopen to set a result by hand", body: body(), action: "Reopen", confirm });
  return button("Set by hand…", open, ".small");
}
