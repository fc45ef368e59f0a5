// The oven list. Each test on it has the worksheet's own saver. Trouble shows beside its tin, and never takes the cursor.
import { parseWeight } from "./worksheet/balance.js";
import { button, count, el, pageData } from "./worksheet/dom.js";
import { Entries } from "./worksheet/entries.js";
import { Saver } from "./worksheet/saver.js";
import { kept } from "./worksheet/store.js";

const { user, userName, tests, tinWord } = pageData("oven");
const finder = document.getElementById("oven-find");
const inputs = () => [...document.querySelectorAll("tr:not([hidden]) .oven-dry")];
const WORDS = { tin: `${tinWord} number`, tare: "tare", wet: "wet mass", dry: "dry mass" };
const tins = [];
let fromFinder = false;

class Tin {
  typing = false;

  constructor(row, entries) {
    Object.assign(this, { row, entries, input: row.querySelector(".oven-dry"), note: row.querySelector(".oven-note") });
    this.cells = Object.fromEntries(Object.keys(WORDS).map((name) => [name, `readings.${row.dataset[name]}`]));
    this.input.value = entries.get(this.cells.dry);
    this.input.disabled = false;
  }

  get code() {
    return this.entries.get(this.cells.tin).trim().toLowerCase();
  }

  get done() {
    return this.row.dataset.state === "done";
  }

  draw({ answer }, [saving, words], question) {
    const { entries, cells, input } = this;
    const dry = entries.get(cells.dry);
    for (const shown of this.row.querySelectorAll("[data-shows]")) shown.textContent = entries.get(cells[shown.dataset.shows]) || shown.dataset.otherwise || "";
    if (input.value !== dry && !this.typing) input.value = dry;
    const unsent = cells.dry in entries.changes;
    const errors = answer.findings.filter(({ level, field }) => level === "error" && Object.values(cells).includes(field));
    const water = answer.cells[cells.dry.replace(/^readings\.|[^.]+$/g, "") + "water_content_pct"];
    const waterCell = cells.dry.replace(/[^.]+$/, "water_content_pct");
    const doubts = answer.findings.filter(({ level, code, field }) => level === "warning" && code !== "incomplete" && [...Object.values(cells), waterCell].includes(field));
    let [state, note] = ["", []];
    if (unsent && question?.about(this)) [state, note] = ["error", question.ask(this)];
    else if (unsent) [state, note] = ["saving", "saved"].includes(saving) ? ["saving", "Saving…"] : ["waiting", question ? "Waits for your choice on this test" : words];
    else if (errors.length && !this.typing) [state, note] = ["error", errors.map(({ message }) => message).join(" ")];
    else if (dry && !errors.length) [state, note] = ["done", water ? `Saved: w = ${water} %` : "Saved"];
    const doubted = doubts.length > 0 && !this.typing && ["", "done"].includes(state);
    if (doubted) note = [state ? `${note}.` : "", ...doubts.map(({ message }) => message)].join(" ").trim();
    this.row.dataset.state = state;
    this.row.classList.toggle("is-doubted", doubted);
    input.setAttribute("aria-invalid", state === "error");
    const shown = el("span", {}, note);
    if (shown.textContent !== this.note.textContent) this.note.replaceChildren(shown);
  }
}

function follow(body) {
  const config = { ...tests[body.dataset.test], user, userName };
  const entries = new Entries(config.state.values);
  const own = [...body.rows].map((row) => new Tin(row, entries));
  let [state, saving, question] = [config.state, ["saved"], null];
  const draw = () => {
    for (const tin of own) tin.draw(state, saving, question);
    const left = tins.filter((tin) => !tin.done).length;
    document.getElementById("oven-left").textContent = left ? `${count(left, tinWord, `${tinWord}s`)} to weigh` : "All weighed";
  };

  /** Ask only about a tin that was weighed here while someone else changed it. Their other cells stand. */
  const choose = (differences, theirs) =>
    new Promise((resolve) => {
      const changed = differences.filter(({ byThem }) => byThem).map(({ name }) => name);
      const now = (name) => theirs.values[name] ?? "";
      const changedIn = (tin) => Object.keys(WORDS).filter((name) => changed.includes(tin.cells[name]));
      const [settled, dropped] = [new Set(), new Set()];
      const about = (tin) => tin.cells.dry in entries.changes && changedIn(tin).length > 0 && !settled.has(tin);
      const settle = (tin, mine) => {
        settled.add(tin);
        if (!mine) dropped.add(tin?.cells.dry);
        if (own.some(about)) return draw();
        question = null;
        return resolve(Object.entries(entries.changes).filter(([name]) => !dropped.has(name)));
      };
      const ask = (tin) => [
        `Not saved. Someone else made the ${changedIn(tin).map((name) => `${WORDS[name]} ${now(tin.cells[name]) || "blank"}`).join(" and the ")}. `,
        button("Save mine", () => settle(tin, true), ".small"),
        button("Keep theirs", () => settle(tin, false), ".small"),
      ];
      question = { about, ask };
      settle(null, true);
    });

  // The entry stays in this browser, and the worksheet offers to discard it.
  const strand = async (_, { status }) => {
    question = { about: () => true, ask: () => [`Not saved: the test is ${status}. The mass is kept on this device. `, el("a", { href: worksheetOf(config) }, "Open the test")] };
    draw();
    return false;
  };

  /** Cells left unsent on a worksheet are settled there, where all of them can be seen. */
  const foreign = kept().some(([, record]) => record.url === config.url && record.user === user && Object.keys(record.changes).some((name) => !own.some((tin) => tin.cells.dry === name)));
  for (const tin of own) {
    tins.push(tin);
    if (foreign) {
      tin.input.disabled = true;
      tin.note.replaceChildren(el("a", { href: worksheetOf(config) }, "This test has unsent entries: open it"));
    }
    tin.input.addEventListener("input", () => {
      tin.typing = true;
      entries.set({ [tin.cells.dry]: tin.input.value });
    });
    tin.input.addEventListener("blur", () => {
      const weight = /^\s*[a-z+]/i.test(tin.input.value) && parseWeight(tin.input.value); // a balance that types
      tin.typing = false;
      if (weight?.digits) entries.set({ [tin.cells.dry]: `${weight.digits} ${weight.unit}` });
      draw();
    });
  }
  if (foreign) return;
  const show = (next) => draw((state = next));
  const say = (...words) => draw((saving = words));
  new Saver(entries, config, { show, say, choose, strand });
  draw();
}

const worksheetOf = ({ url }) => url.replace(/entries\/$/, "");

function goTo(input) {
  input?.focus();
  input?.select();
}

function findTin() {
  const code = finder.value.trim().toLowerCase();
  const all = tins.filter((tin) => code && tin.code === code);
  const found = all.some((tin) => !tin.done) ? all.filter((tin) => !tin.done) : all;
  // Two tins of one number: show them alone, and let the technician choose.
  for (const tin of tins) tin.row.hidden = found.length > 1 && !found.includes(tin);
  const words = found.length > 1 ? `${found.length} ${tinWord}s have this number. Choose one by its sample.` : code && !found.length ? `No ${tinWord} ${finder.value} is waiting.` : "";
  document.getElementById("oven-found").textContent = words;
  fromFinder = found.length > 0;
  goTo(found.length === 1 ? found[0].input : code ? finder : inputs().find((input) => !input.disabled && !input.value));
}

document.querySelector("main").addEventListener("keydown", (event) => {
  const { key, target } = event;
  const step = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[key];
  if (!step || !(target === finder || target.matches(".oven-dry"))) return;
  event.preventDefault();
  const order = [finder, ...inputs().filter((input) => !input.disabled)];
  if (key === "Enter" && target === finder) findTin();
  else if (key === "Enter" && fromFinder) {
    for (const tin of tins) tin.row.hidden = false;
    document.getElementById("oven-found").textContent = finder.value = "";
    fromFinder = false;
    goTo(finder);
  } else goTo(order[order.indexOf(target) + step] ?? finder);
});

const listed = new Set(Object.values(tests).map(({ url }) => url));
for (const [, record] of kept()) {
  if (record.page !== location.pathname || record.user !== user || listed.has(record.url)) continue;
  document.querySelector("main").prepend(el("p.notice.warning", {}, "A dry mass kept on this device needs your decision: ", el("a", { href: worksheetOf(record) }, record.label)));
}
document.querySelectorAll("tbody[data-test]").forEach(follow);
if (matchMedia("(pointer: fine)").matches) goTo(document.querySelector(":target .oven-dry") ?? finder);
