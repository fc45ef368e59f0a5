// A tool's page: the worksheet's grid, with the cells kept in the address so that a calculation can be shared.
import { el, pageData } from "./worksheet/dom.js";
import { mountLoading } from "./worksheet/load.js";
import { mountCalculator } from "./worksheet/sheet.js";

const root = document.getElementById("tool");
const sheet = pageData("sheet");
const diagram = el("div.tool-diagram");
const address = (query) => `${location.pathname}?${new URLSearchParams(query)}`;
let latest = 0;

async function calculate({ standard, ...cells }) {
  const mine = ++latest;
  const settings = { units: sheet.units, ...(standard && { standard }) };
  const response = await fetch(address(settings), {
    method: "POST",
    headers: { "Content-Type": "application/json", "X-CSRFToken": root.dataset.csrf },
    body: JSON.stringify(cells),
  });
  if (!response.ok) throw new Error(response.statusText);
  const answer = await response.json();
  if (mine === latest) {
    diagram.innerHTML = answer.diagram; // drawn by the server from numbers alone
    const whole = address({ ...settings, ...cells });
    history.replaceState(null, "", whole.length < 4000 ? whole : address(settings));
  }
  return answer;
}

const entries = mountCalculator(root, { ...sheet, calculate });
root.querySelector(".ws-headlines").after(diagram);
const loader = document.getElementById("load");
if (loader) mountLoading(loader, entries, { state: sheet }, (name) => document.getElementById(`cell-${name}`)?.ariaLabel ?? name);
document.getElementById("standard")?.addEventListener("change", ({ target }) => entries.set({ standard: target.value }));
document.getElementById("units").onchange = ({ target }) => location.replace(address({ ...entries.all(), units: target.value, typed_in: sheet.units }));
