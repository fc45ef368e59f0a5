// A tool's page: the worksheet's grid, with the cells kept in the address so that a calculation can be shared.
import { el, pageData } from "./worksheet/dom.js";
import { mountCalculator } from "./worksheet/sheet.js";

const root = document.getElementById("tool");
const diagram = el("div.tool-diagram");
let latest = 0;

async function calculate(cells) {
  const mine = ++latest;
  const response = await fetch(location.pathname, {
    method: "POST",
    headers: { "Content-Type": "application/json", "X-CSRFToken": root.dataset.csrf },
    body: JSON.stringify(cells),
  });
  if (!response.ok) throw new Error(response.statusText);
  const answer = await response.json();
  if (mine === latest) {
    diagram.innerHTML = answer.diagram; // drawn by the server from numbers alone
    const query = String(new URLSearchParams(cells));
    history.replaceState(null, "", query && query.length < 2000 ? `?${query}` : location.pathname);
  }
  return answer;
}

mountCalculator(root, { ...pageData("sheet"), calculate });
root.querySelector(".ws-headlines").after(diagram);
