// Loading readings from a CSV file or a workbook. The server reads it; the cells go in as one step of undo.
import { broughtBack, offerToTeach } from "../teaching/offer.js";
import { ask, button, count, el } from "./dom.js";
import { reasonOf, signedIn } from "./http.js";

const ROW = /^(readings\.[a-z_.]+?)\.(\d+)\.(.+)$/;
const tableOf = (name) => ROW.exec(name)?.[1];

/** The file's tables take the place of the sheet's. */
function replacing(cells, held) {
  const tables = new Set(Object.keys(cells).map(tableOf).filter(Boolean));
  const cleared = Object.keys(held).filter((name) => tables.has(tableOf(name)));
  return { ...Object.fromEntries(cleared.map((name) => [name, ""])), ...cells };
}

/** The file's rows go below the sheet's, and its other readings only into empty cells. */
function adding(cells, held) {
  const rows = {};
  for (const [, table, row] of Object.keys(held).map((name) => ROW.exec(name)).filter(Boolean)) rows[table] = Math.max(rows[table] ?? 0, Number(row) + 1);
  const moved = Object.entries(cells).map(([name, text]) => [name.replace(ROW, (_, table, row, rest) => `${table}.${Number(row) + (rows[table] ?? 0)}.${rest}`), text]);
  return Object.fromEntries(moved.filter(([name]) => !held[name]));
}

const MOST_ROWS = 200;
const MOST_CELLS = 4000; // with room to spare in what one save may send
const overwritten = (changes, held) => Object.keys(changes).filter((name) => held[name] && held[name] !== changes[name]);

/** What was loaded is told in `statusRoot`, or else beside the button. */
export function mountLoading(opener, entries, config, labelOf, statusRoot = null) {
  const done = el("span.ws-help", { role: "status" });
  if (statusRoot) statusRoot.append(done);
  else opener.after(done);
  opener.disabled = false;
  opener.addEventListener("click", () => open());
  // Once something else is typed, Ctrl+Z is the way back.
  entries.addEventListener("edit", () => done.replaceChildren());
  entries.addEventListener("rebase", ({ detail: foreign }) => foreign && done.replaceChildren());
  if (opener.dataset.example) broughtBack(opener.dataset.example).then((files) => files && open(files));

  async function read(form) {
    form.set("unit_system", config.state.units);
    const answer = { status: 0, body: {} };
    try {
      const session = await signedIn();
      const response = session && (await fetch(opener.dataset.url, { method: "POST", headers: { "X-CSRFToken": session.csrf }, body: form }));
      answer.status = response ? response.status : 401;
      answer.body = await response.json();
    } catch {
      // The status says what there is to say.
    }
    if (answer.status !== 200) throw new Error(answer.status === 413 && !answer.body.errors ? "This file is too large." : reasonOf(answer), { cause: answer.body.offer });
    return answer.body;
  }

  function choice(cells) {
    const held = entries.all();
    const changes = replacing(cells, held);
    const lost = overwritten(changes, held);
    if (!lost.length) return el("p", {}, `${count(Object.values(cells).filter(Boolean).length, "cell", "cells")} will be filled. Nothing that was typed changes.`);
    const examples = lost.slice(0, 4).map((name) => `${labelOf(name).trim()}: ${held[name]} to ${changes[name] || "blank"}`);
    const option = (value, words) => el("label", {}, el("input", { type: "radio", name: "how", value, required: true }), " ", words);
    return el("fieldset", {}, el("legend", {}, `The file would change ${count(lost.length, "cell", "cells")} already filled`),
      el("p.ws-help", {}, examples.join("; "), lost.length > 4 && "; …"),
      option("replace", "Replace them with the file's"), option("add", "Keep them, and add the file's rows below"));
  }

  function open(files) {
    const [offer, match, outcome] = [el("div"), el("div"), el("div", { role: "status" })];
    const file = el("input", { type: "file", name: "file", required: true, accept: ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods" });
    const hint = el("p.ws-help", {}, "Your own spreadsheet will do, or fill in the ", el("a", { href: opener.dataset.template }, "template"), ".");
    let latest = 0;
    const change = async ({ target }) => {
      if (target.name === "how") return;
      if (target === file) match.replaceChildren();
      const mine = ++latest;
      match.setAttribute("aria-busy", "true");
      const answer = await read(new FormData(file.form)).catch((error) => ({ problem: error.message, offer: error.cause }));
      if (mine !== latest) return;
      match.removeAttribute("aria-busy");
      offer.replaceChildren(answer.offer && opener.dataset.teach ? offerToTeach(answer.offer, opener.dataset.teach, file.files[0]) : "");
      if (answer.problem) return outcome.replaceChildren(el("p.ws-note.is-error", {}, answer.problem));
      match.innerHTML = answer.html; // from our own template, which escapes the file's text
      if (target !== file) file.form.elements[target.name]?.focus();
      return outcome.replaceChildren(answer.cells ? choice(answer.cells) : "");
    };
    const confirm = async (form) => {
      if (match.hasAttribute("aria-busy")) throw new Error("The file is still being read.");
      form.set("load", "1");
      const { cells, form: taught } = await read(form);
      if (!cells) throw new Error("Answer the questions and mend the errors above first.");
      const held = entries.all();
      const changes = (form.get("how") === "add" ? adding : replacing)(cells, held);
      if (!form.get("how") && overwritten(changes, held).length) {
        outcome.replaceChildren(choice(cells));
        return false;
      }
      if (Object.keys(changes).some((name) => ROW.exec(name)?.[2] >= MOST_ROWS)) throw new Error(`A table holds at most ${MOST_ROWS} rows.`);
      if (Object.keys(changes).length > MOST_CELLS) throw new Error(`A sheet loads at most ${MOST_CELLS} cells at a time. Drop a logger's file on its specimen instead.`);
      const differs = Object.keys(changes).some((name) => changes[name] !== entries.get(name));
      entries.set(changes);
      return done.replaceChildren(...(differs ? [`Loaded ${file.files[0].name}${taught ? ` by the form ${taught}` : ""}. `, button("Undo", () => entries.undo(), ".small")] : ["The sheet already holds these readings."]));
    };
    const body = el("div.ws-load", { change }, el("p", {}, el("label", {}, "CSV, Excel or ODS file ", file)), hint, offer, match, outcome);
    ask({ title: "Load readings from a spreadsheet", body, action: "Load", confirm }).classList.add("is-wide");
    if (!files) return;
    file.files = files;
    change({ target: file });
  }
}
