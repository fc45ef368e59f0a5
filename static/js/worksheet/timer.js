// The sedimentation timer. Its start is a reading on the sheet, so it survives a reload and shows on any device.
import { button, el } from "./dom.js";

const WARNING_S = 20; // time to lower the hydrometer and let it settle
const START = "readings.started_at";
const cell = (row, name) => `readings.rows.${row}.${name}`;

function clock(seconds) {
  const whole = Math.floor(Math.abs(seconds));
  return [Math.floor(whole / 3600), Math.floor(whole / 60) % 60, whole % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

export function mountTimer(root, sheet, entries, schedules) {
  const reading = sheet.grid.cells.has(cell(0, "reading")) ? "reading" : "residue_g";
  const [elapsed, next, signal] = [el("strong.ws-clock"), el("span"), el("strong", { role: "alert" })];
  let audio;
  let signalled = "";
  const wake = () => (audio ??= new AudioContext()); // a browser allows sound only after a touch or a key
  const seconds = () => (Date.now() - Date.parse(entries.get(START))) / 1000;
  const nextRow = () => {
    let row = 0;
    for (const name of Object.keys(entries.all())) {
      const [, , index, column] = name.split(".");
      if (name.startsWith("readings.rows.") && [reading, "read_at"].includes(column)) row = Math.max(row, Number(index) + 1);
    }
    return row;
  };

  const start = button("Start the timer", () => {
    const cells = { [START]: new Date().toISOString() };
    const schedule = schedules[entries.get("readings.method")] ?? schedules[entries.get("standard")] ?? [];
    if (!sheet.grid.filled.has("readings.rows")) schedule.forEach((minutes, row) => (cells[cell(row, "elapsed_min")] = String(minutes)));
    entries.set(cells);
  });
  const take = button("Read now", () => {
    const row = nextRow();
    entries.set({ [cell(row, "elapsed_min")]: (seconds() / 60).toFixed(2), [cell(row, "read_at")]: new Date().toISOString() });
    sheet.goTo(cell(row, reading));
  });

  function beep() {
    navigator.vibrate?.(400);
    if (!audio) return;
    const tone = new OscillatorNode(audio, { frequency: 880 });
    tone.connect(audio.destination);
    tone.start();
    tone.stop(audio.currentTime + 0.4);
  }

  function tick() {
    const [now, row] = [seconds(), nextRow()];
    const planned = entries.get(cell(row, "elapsed_min")).replace(",", ".");
    const left = planned ? Number(planned) * 60 - now : NaN;
    start.hidden = !Number.isNaN(now);
    take.hidden = !start.hidden;
    elapsed.textContent = start.hidden ? `${clock(now)} elapsed` : "";
    if (!start.hidden) next.textContent = "Start it as you set the cylinder down.";
    else if (Number.isNaN(left)) next.textContent = "No further reading is scheduled.";
    else next.textContent = `The ${planned} min reading ${left > 0 ? `is due in ${clock(left)}` : `was due ${clock(left)} ago`}.`;
    const stage = left <= 0 ? `Take reading ${row + 1} now` : left <= WARNING_S ? `Get ready for reading ${row + 1}` : "";
    if (stage === signalled) return;
    signal.textContent = signalled = stage;
    root.classList.toggle("is-due", Boolean(stage));
    if (stage) beep();
  }

  for (const event of ["pointerdown", "keydown"]) addEventListener(event, wake, { once: true });
  root.hidden = false;
  root.append(start, take, elapsed, el("div", {}, signal, " ", next));
  sheet.grid.places.get("readings.rows").closest(".ws-section").before(root);
  entries.addEventListener("edit", tick);
  setInterval(tick, 500);
  tick();
}
