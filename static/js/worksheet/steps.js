// The review buttons. Each waits until the server holds every entry, so that what is signed is what is on screen.
import { ask, el } from "./dom.js";
import { post, reasonOf } from "./http.js";

const REASONS = {
  return: ["Return to the technician", "What needs another look?"],
  amend: ["Amend this test", "Why? The approved revision stands until the new one is approved."],
  void: ["Void this test", "Why? The record is kept, but its results no longer count."],
  retest: ["Retest", "Why? This test is kept, and a new one starts with the same set-up."],
};

export function bindSteps(config, saver, complain) {
  const saved = async () => {
    if (!(await saver.flush()) && config.state.editable) throw new Error("Some entries are not saved yet. Try again once the sheet says Saved.");
  };
  const take = async (step, reason) => {
    await saved();
    const reply = await post(`/api/v1/tests/${config.id}/${step}/`, config.user, { version: saver.version, ...(reason ? { reason } : {}) });
    if (reply.status === 409) throw new Error("This test has changed since you opened it. Reload the page and look at it again.");
    if (!reply.body.id) throw new Error(reasonOf(reply));
    reply.body.id === config.id ? location.reload() : location.assign(`/tests/${reply.body.id}/`);
  };
  for (const control of document.querySelectorAll("[data-step]")) {
    const { step } = control.dataset;
    control.disabled = false; // until now, a click would have been lost
    control.onclick = async () => {
      if (step in REASONS) {
        const body = el("label.ws-field", {}, REASONS[step][1], el("textarea", { name: "reason", required: true, rows: 3, maxlength: 500 }));
        ask({ title: REASONS[step][0], body, action: control.textContent, confirm: (form) => take(step, form.get("reason")) });
        return;
      }
      control.disabled = true;
      await take(step, step === "recall" ? "" : document.getElementById("ws-step-note")?.value.trim()).catch((error) => {
        control.disabled = false;
        complain(error.message);
      });
    };
  }
  for (const form of document.querySelectorAll("form[data-after-saving]")) {
    form.onsubmit = (event) => {
      event.preventDefault();
      saved().then(() => form.submit(), (error) => complain(error.message));
    };
  }
}
