// Specimens as tabs. Every specimen's cells are always in the page, so that Enter runs on from one tab into the next.
import { el } from "./dom.js";

/** @typedef {import("./types.js").Field} Field */
/** @typedef {import("./types.js").Grid} Grid */

/** @type {Record<string, number>} */
const STEPS = { ArrowLeft: -1, ArrowRight: 1 };

/**
 * @param {Grid} grid
 * @param {Field} field
 * @param {string} name
 * @param {(at: string, title: string, isNeedless: (field: Field) => boolean) => HTMLElement[]} draw gives the contents of one tab
 */
export function drawTabs(grid, field, name, draw) {
  const strip = el("div.ws-tabs", { role: "tablist", "aria-label": field.label });
  const root = el("div.ws-specimen-tabs", {}, strip);
  /** @type {{ tab: HTMLElement, panel: HTMLElement }[]} */
  const pairs = [];

  const isStaged = () => grid.entries.get(grid.prefix + field.staged_by) === "yes";

  /** @param {number} chosen */
  function select(chosen) {
    if (pairs[chosen].tab.ariaSelected === "true") return;
    pairs.forEach(({ tab, panel }, row) => {
      tab.ariaSelected = String(row === chosen);
      tab.tabIndex = row === chosen ? 0 : -1;
      panel.classList.toggle("is-behind-tab", row !== chosen);
    });
    const { offsetLeft, offsetWidth } = pairs[chosen].tab;
    // Half of each neighbour shows that there are more.
    const least = offsetLeft + 1.5 * offsetWidth - strip.clientWidth;
    strip.scrollLeft = Math.min(offsetLeft - offsetWidth / 2, Math.max(strip.scrollLeft, least));
    root.dispatchEvent(new CustomEvent("tab", { bubbles: true, detail: chosen }));
  }

  /** @param {number} row */
  function add(row) {
    const [at, title] = [`${name}.${row}`, `${field.row_label || field.label} ${row + 1}`];
    const keydown = (/** @type {KeyboardEvent} */ { key }) => {
      const next = pairs[row + STEPS[key]]?.tab;
      next?.click();
      next?.focus();
    };
    const tab = el("button", { type: "button", role: "tab", id: `tab-${at}`, "aria-controls": `panel-${at}` }, title);
    tab.addEventListener("click", () => select(row));
    tab.addEventListener("keydown", keydown);
    tab.ariaSelected = String(row === 0);
    tab.tabIndex = row === 0 ? 0 : -1;
    const about = { role: "tabpanel", id: `panel-${at}`, "aria-labelledby": tab.id, "data-row": at };
    const isNeedless = (/** @type {Field} */ inner) =>
      row > 0 && isStaged() && Boolean(field.first_stage_only?.includes(inner.name));
    const panel = el("div.ws-panel", { ...about, reveal: () => select(row) }, draw(at, title, isNeedless));
    panel.classList.toggle("is-behind-tab", row > 0);
    grid.places.set(at, tab);
    const words = tab.firstChild ?? tab;
    grid.onUpdate(() => {
      tab.classList.toggle("is-blank", !grid.filled.has(at));
      const now = isStaged() ? `Stage ${row + 1}` : title;
      if (words.textContent !== now) words.textContent = now;
    });
    pairs.push({ tab, panel });
    strip.append(tab);
    root.append(panel);
  }

  grid.growRows({ name, least: field.rows ?? 1, most: field.most_rows }, add);
  return root;
}
