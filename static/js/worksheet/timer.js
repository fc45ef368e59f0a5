// The timer of a sedimentation, or of a load. Its start is a reading, so it survives a reload and shows on any device.
import { button, el, setText } from "./dom.js";

/**
 * What is being timed, as it stands now.
 * @typedef {object} Timing
 * @property {string} start the name of the cell that holds its start
 * @property {string} [subject] such as "Stage 3"
 * @property {string} advice what is said until it is started
 * @property {boolean} [isOver] there is no sense in starting it
 * @property {number} warningS
 * @property {number} row the next to be read
 * @property {string} planned that row's time, as typed
 * @property {string} time the name of that row's cell for the time
 * @property {string} reading and that of its reading
 * @property {string} [clock] and that of its clock time
 * @property {Record<string, string>} [schedule] the cells to fill when it is started
 * @property {boolean} [goesToReading] the first reading is due within seconds of the start
 */

/** @typedef {{ grid: import("./types.js").Grid, goTo: (name: string) => void }} Sheet */

/** @type {Record<string, number>} */
const MINUTES = { "": 1, m: 1, s: 1 / 60, h: 60, d: 1440 };

/** @param {string} text a time as it was typed, such as "0,5" or "30 s" */
export function minutesOf(text) {
  const [, digits, unit] = /^\s*(\d*[.,]?\d+)\s*([a-z]?)[a-z]*\s*$/i.exec(text) ?? [];
  return digits ? Number(digits.replace(",", ".")) * MINUTES[unit.toLowerCase()] : Number.NaN;
}

/** @param {number} seconds */
function clock(seconds) {
  const whole = Math.floor(Math.abs(seconds));
  const parts = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60, whole % 60];
  return parts.map((part) => String(part).padStart(2, "0")).join(":");
}

/**
 * @param {import("./types.js").Grid} grid
 * @param {Record<string, number[]>} schedules
 * @returns {() => Timing}
 */
export function sedimentation({ cells, entries, filled }, schedules) {
  const cell = (/** @type {number} */ row, /** @type {string} */ name) => `readings.rows.${row}.${name}`;
  const reading = cells.has(cell(0, "reading")) ? "reading" : "residue_g";
  return () => {
    let row = 0;
    for (const name of Object.keys(entries.all())) {
      const [, table, index, column] = name.split(".");
      if (table === "rows" && [reading, "read_at"].includes(column)) row = Math.max(row, Number(index) + 1);
    }
    const usual = schedules[entries.get("readings.method")] ?? schedules[entries.get("standard")] ?? [];
    const times = filled.has("readings.rows") ? [] : usual;
    return {
      start: "readings.started_at",
      advice: "Start it as you set the cylinder down.",
      warningS: 20, // time to lower the hydrometer and let it settle
      row,
      planned: entries.get(cell(row, "elapsed_min")),
      time: cell(row, "elapsed_min"),
      reading: cell(row, reading),
      clock: cell(row, "read_at"),
      schedule: Object.fromEntries(times.map((minutes, at) => [cell(at, "elapsed_min"), String(minutes)])),
    };
  };
}

/**
 * @param {HTMLElement} root
 * @param {Sheet} sheet
 * @param {() => Timing} timing
 */
export function mountTimer(root, sheet, timing) {
  const { entries } = sheet.grid;
  const [elapsed, next, signal] = [el("strong.ws-clock"), el("span"), el("strong", { role: "alert" })];
  /** @type {AudioContext | undefined} */
  let audio;
  let signalled = "";
  const wake = () => {
    audio ??= new AudioContext(); // a browser allows sound only after a touch or a key
  };
  const seconds = (/** @type {Timing} */ { start }) => (Date.now() - Date.parse(entries.get(start))) / 1000;

  const start = button("Start the timer", () => {
    const now = timing();
    entries.set({ [now.start]: new Date().toISOString(), ...now.schedule });
    if (now.goesToReading) sheet.goTo(now.reading);
  });
  const take = button("Read now", () => {
    const now = timing();
    const clockTime = now.clock ? { [now.clock]: new Date().toISOString() } : {};
    entries.set({ [now.time]: (seconds(now) / 60).toFixed(2), ...clockTime });
    sheet.goTo(now.reading);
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
    const now = timing();
    const [since, planned] = [seconds(now), now.planned.replace(",", ".")];
    const [isRunning, left] = [!Number.isNaN(since), minutesOf(planned) * 60 - since];
    start.hidden = isRunning || Boolean(now.isOver);
    take.hidden = !isRunning;
    setText(elapsed, isRunning ? `${clock(since)} elapsed` : "");
    const due = left > 0 ? `is due in ${clock(left)}` : `was due ${clock(left)} ago`;
    let words = `The ${planned}${/\d$/.test(planned) ? " min" : ""} reading ${due}.`;
    if (Number.isNaN(left)) words = isRunning ? "No further reading is scheduled." : now.advice;
    setText(next, now.subject ? `${now.subject}: ${words}` : words);
    let call = left <= now.warningS ? `Get ready for reading ${now.row + 1}` : "";
    if (left <= 0) call = `Take reading ${now.row + 1} now`;
    if (call === signalled) return;
    signal.textContent = signalled = call;
    root.classList.toggle("is-due", Boolean(call));
    if (call) beep();
  }

  for (const event of ["pointerdown", "keydown"]) addEventListener(event, wake, { once: true });
  root.hidden = false;
  root.append(start, take, elapsed, el("div", {}, signal, " ", next));
  entries.addEventListener("edit", tick);
  sheet.grid.root.addEventListener("tab", tick);
  setInterval(tick, 500);
  tick();
}
