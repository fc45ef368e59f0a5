// The review queue from the keyboard. Every key presses something that is on the page.
import { drawCharts } from "./chart.js";
import "./ticks.js";

const links = [...document.querySelectorAll(".queue a")];
const part = (selector) => document.querySelector(selector);
const current = () => part(".queue [aria-current]");
let loading; // while it is set, the panel is not the test under the cursor
let leaving = false;

async function show(link) {
  if (!link) return;
  current().removeAttribute("aria-current");
  link.setAttribute("aria-current", "true");
  link.focus();
  loading?.abort();
  const mine = (loading = new AbortController());
  part("#panel").inert = true;
  try {
    const page = await (await fetch(link.href, { signal: mine.signal })).text();
    const panel = new DOMParser().parseFromString(page, "text/html").getElementById("panel");
    // The queue has moved on if the test is gone or has another version.
    if (panel.querySelector("[name=tests]").value !== boxOf(link).value) throw new Error("out of date");
    document.querySelectorAll("#panel .js-plotly-plot").forEach((plot) => window.Plotly.purge(plot));
    part("#panel").replaceWith(panel);
    history.replaceState(null, "", link.href);
    loading = undefined;
    drawCharts();
    if (panel.offsetLeft === part("#ticked").offsetLeft) panel.scrollIntoView(); // on a phone it lies above the list
  } catch {
    if (!mine.signal.aborted) location.assign(link.href);
  }
}

const boxOf = (link) => link.closest("li").querySelector("input");
const move = (by) => show(links[links.indexOf(current()) + by]);
const KEYS = {
  j: () => move(1),
  k: () => move(-1),
  x: () => boxOf(current()).click(),
  o: () => loading || part("#worksheet-link").click(),
  a: () => loading || part("#panel [value=approve]").click(),
  r: () => part("#panel [name=reason]").focus(),
  A: () => part("#ticked [value=approve]").click(),
  R: () => part("#ticked [name=reason]").focus(),
};

document.addEventListener("keydown", (event) => {
  const typing = event.target.matches("select, textarea, input:not([type=checkbox])");
  if (typing && event.key === "Escape") current().focus();
  // By Shift and not by case, or Caps Lock would turn approving one into approving many.
  const key = event.shiftKey ? event.key.toUpperCase() : event.key.toLowerCase();
  if (typing || leaving || event.ctrlKey || event.metaKey || event.altKey || !(key in KEYS)) return;
  event.preventDefault();
  if (!event.repeat || "jk".includes(key)) KEYS[key]();
});
document.addEventListener("submit", () => (leaving = true));
for (const link of links) {
  link.onclick = (event) => {
    if (event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    show(link);
  };
}
part(".queue").scrollTop = current().closest("li").offsetTop - 80;
document.body.dataset.keys = "ready";
