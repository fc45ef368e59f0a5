// Ticking the rows of a list of tests. The bar shows once one is ticked, with the actions that suit what is ticked.
const bar = document.getElementById("ticked-tests");
/** @type {HTMLInputElement | undefined} */
let lastClicked;

/** @param {string} selector */
function inputs(selector) {
  return [...document.querySelectorAll("input")].filter((input) => input.matches(selector));
}

const boxes = () => inputs(".tick[name=tests]");

/** A page may have two lists, and the box in a heading ticks only its own. @param {HTMLElement} head */
const boxesUnder = (head) => boxes().filter((box) => (head.closest("table") ?? document).contains(box));

/** @param {number} count */
const tests = (count) => `${count} ${count === 1 ? "test" : "tests"}`;

function update() {
  const ticked = boxes().filter((box) => box.checked);
  for (const head of inputs("[data-tick-page]")) {
    const own = boxesUnder(head);
    head.checked = own.every((box) => box.checked);
    head.indeterminate = !head.checked && own.some((box) => box.checked);
  }
  for (const count of document.querySelectorAll("[data-ticked-count]")) count.textContent = tests(ticked.length);
  if (!bar) return;
  bar.hidden = ticked.length === 0;
  bar.querySelector("output")?.replaceChildren(`${ticked.length} ticked`);
  const statuses = ticked.flatMap((box) => box.dataset.status?.split(" "));
  for (const button of bar.querySelectorAll("button")) {
    const suits = button.dataset.statuses?.split(" ");
    if (suits) button.hidden = !suits.some((status) => statuses.includes(status));
  }
}

/** @param {HTMLInputElement[]} some @param {boolean} checked */
function tick(some, checked) {
  for (const box of some) box.checked = checked;
}

/** With Shift, a click also sets every box between it and the last one. @param {HTMLInputElement} box @param {boolean} shift */
function clickOn(box, shift) {
  const all = boxes();
  if (shift && lastClicked) {
    const ends = [all.indexOf(lastClicked), all.indexOf(box)];
    tick(all.slice(Math.min(...ends), Math.max(...ends) + 1), box.checked);
  }
  lastClicked = box;
}

addEventListener("click", ({ target, shiftKey }) => {
  if (!(target instanceof HTMLElement) || !target.matches(".tick, [data-tick-rest], [data-untick]")) return;
  if (!(target instanceof HTMLInputElement)) tick(boxes(), target.matches("[data-tick-rest]"));
  else if (target.matches("[data-tick-page]")) tick(boxesUnder(target), target.checked);
  else clickOn(target, shiftKey);
  update();
});

// A second click while the first is at work would only be told that every test has changed.
let sent = false;
addEventListener("submit", (event) => {
  if (!(event.target instanceof HTMLElement && event.target.matches("#ticked-tests, [data-counts-ticks]"))) return;
  if (sent) event.preventDefault();
  sent = true;
  event.target.setAttribute("aria-busy", "true");
});

// The Back button brings the ticks back.
addEventListener("pageshow", () => {
  sent = false;
  document.querySelector("form[aria-busy]")?.removeAttribute("aria-busy");
  update();
});
update();
