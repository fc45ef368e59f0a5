// Fills the sheet from a CSV or XLSX table, as one step that can be undone.
import { button, el } from "./dom.js";
import { post, reasonOf } from "./http.js";

export function mountLoader(root, config, entries) {
  const notes = el("div", { role: "status" });
  const say = (level, words) => el(`p.ws-note.is-${level}`, {}, words);
  const change = async () => {
    const form = new FormData();
    form.append("file", picker.files[0]);
    picker.value = "";
    const read = await post(`/api/v1/read/${config.kind}/`, config.user, form);
    const shown = read.body.readings ? await post(config.cellsUrl, config.user, { readings: read.body.readings, units: config.state.units }) : read;
    if (!shown.body.values) return notes.replaceChildren(say("error", reasonOf(shown)));
    // A table in the file replaces the sheet's whole table, or rows of the two would mix.
    const top = (name) => name.split(".", 2).join(".");
    const replaced = new Set(Object.keys(shown.body.values).map(top));
    const cleared = Object.keys(entries.all()).filter((name) => replaced.has(top(name))).map((name) => [name, ""]);
    entries.set({ ...Object.fromEntries(cleared), ...shown.body.values });
    const undo = button("Undo", () => {
      entries.undo();
      notes.replaceChildren();
    });
    entries.addEventListener("edit", () => undo.remove(), { once: true });
    const findings = read.body.findings.filter((finding) => finding.code !== "incomplete");
    return notes.replaceChildren(say("info", [`${Object.keys(shown.body.values).length} cells loaded. `, undo]), ...findings.map((finding) => say(finding.level, finding.message)));
  };
  const picker = el("input", { type: "file", accept: ".csv,.tsv,.txt,.xlsx", hidden: true, change });
  root.append(button("Load CSV or XLSX", () => picker.click()), picker);
  root.after(notes);
}
