// What the user is asked when the server's sheet and this one have parted ways.
import { ask, el } from "./dom.js";

const shown = (text) => text || "(blank)";
const table = (headings, rows) => el("table.ws-plain", {}, el("thead", {}, el("tr", {}, headings.map((words) => el("th", { scope: "col" }, words)))), el("tbody", {}, rows));

/** Resolves to the [name, text] of each cell in which the user keeps their own value. */
export function choose(differences, labelOf, wordsOf) {
  const option = (row, side, checked) => el("td", {}, el("label", {}, el("input", { type: "radio", name: `keep:${row.name}`, value: side, checked, required: true }), " ", shown(wordsOf(row.name, row[side]))));
  const rows = differences.map((row) => el("tr", {}, el("th", { scope: "row" }, labelOf(row.name)), option(row, "mine", !row.byThem), option(row, "theirs", !row.byMe)));
  const body = [el("p", {}, "Choose the value to keep in each cell. Where only one of you changed it, that value is already chosen."), table(["Cell", "Yours", "Theirs"], rows)];
  return new Promise((resolve) => {
    const open = () => {
      let chosen;
      const confirm = (form) => (chosen = differences.filter((row) => form.get(`keep:${row.name}`) === "mine").map((row) => [row.name, row.mine]));
      const dialog = ask({ title: "Someone else changed this test", body, action: "Keep these values", confirm, cancel: null });
      // It opens in the middle of typing, when a stray Enter or arrow must choose nothing.
      dialog.tabIndex = -1;
      dialog.focus();
      dialog.addEventListener("close", () => (chosen ? resolve(chosen) : open()));
    };
    open();
  });
}

/** Entries that a locked test cannot take. Resolves to whether the user gave them up. */
export function strand(changes, state, labelOf) {
  const rows = changes.map(([name, text]) => el("tr", {}, el("th", { scope: "row" }, labelOf(name)), el("td", {}, shown(text)), el("td", {}, shown(state.values[name]))));
  const words = `The test is now ${state.status}, so it cannot take these entries. Keep them on this device, and they go in once it is returned or amended.`;
  return new Promise((resolve) => {
    let discarded = false;
    const body = [el("p", {}, words), table(["Cell", "Yours", "In the test"], rows)];
    const dialog = ask({ title: "These entries were not saved", body, action: "Discard them", confirm: () => (discarded = true), cancel: "Keep them" });
    dialog.tabIndex = -1;
    dialog.focus();
    dialog.addEventListener("close", () => resolve(discarded));
  });
}
