// A heading's box ticks the tests not yet scheduled in its column; where all are, it ticks those.
const form = document.getElementById("schedule");
const boxes = [...form.querySelectorAll("[name=tests]")];

function tally() {
  const ticked = boxes.filter((box) => box.checked).length;
  form.querySelector(".primary").textContent = ticked ? `Schedule ${ticked} test${ticked === 1 ? "" : "s"}` : "Schedule";
}

form.addEventListener("change", ({ target }) => {
  if (target.dataset.all) {
    const line = boxes.filter((box) => box.value.split(" ").includes(target.dataset.all));
    const fresh = line.filter((box) => !box.closest("td").querySelector("a"));
    for (const box of target.checked && fresh.length ? fresh : line) box.checked = target.checked;
  }
  tally();
});

form.addEventListener("keydown", (event) => {
  const [down, across] = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[event.key] ?? [];
  let cell = event.target.closest("td, th");
  if (!cell || down === undefined) return;
  event.preventDefault();
  const { rows } = cell.closest("table");
  do cell = rows[cell.parentElement.rowIndex + down]?.cells[cell.cellIndex + across];
  while (cell && (cell.hidden || !cell.querySelector("input")));
  cell?.querySelector("input").focus();
});
tally();
