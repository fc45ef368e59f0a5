// Weights straight from a balance, over Web Serial or typed by a balance that acts as a keyboard.
import { ask, button, el } from "./dom.js";

const LINE = /^(?:(?:ST|US|OL|S [SD]|N|G|NET|GROSS|GS|NT)[\s,:]*)*([+-]?)\s*(\d+(?:[.,]\d+)?)\s*([a-z%]*)[\s?]*(?:N|G|NET)?$/i;
const UNSTABLE = /^(?:US|OL|S D)|\?/i;
const MASS_UNITS = ["g", "kg", "mg", "lb", "oz"];
// Lines closer together than this come from a balance that prints all the time, not from its print key.
const STREAM_MS = 1200;
const SETTLE_MS = 400;

/** Read one printed line. Returns {digits, unit}, {problem}, or null for a line that is no weight. */
export function parseWeight(line) {
  const text = line.replace(/[^ -~]/g, " ").trim();
  const [, sign, number, given] = LINE.exec(text) ?? [];
  if (!number) return null;
  const unit = given.toLowerCase();
  // Some balances leave the unit out until the weight is steady.
  if (UNSTABLE.test(text) || !unit) return { problem: "The weight is not stable yet." };
  if (!MASS_UNITS.includes(unit)) return { problem: `The balance is set to "${given}". Set it to g, kg or lb.` };
  if (sign === "-" && Number(number.replace(",", "."))) return { problem: "The weight is negative. Zero the balance." };
  return { digits: number.replace(",", ".").replace(/^0+(?=\d)/, ""), unit };
}

const takesMass = (cell) => /_k?g$/.test(cell?.name ?? "") && !cell.control.readOnly;
const textFor = (cell, { digits, unit }) => (unit === cell.field.unit ? digits : `${digits} ${unit}`);

async function* linesOf(port) {
  const reader = port.readable.pipeThrough(new TextDecoderStream("latin1")).getReader();
  // The port may open in the middle of a line, and the tail of a weight looks like a smaller one.
  const opened = performance.now();
  let [rest, whole] = ["", undefined];
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    whole ??= performance.now() - opened > SETTLE_MS;
    const lines = (rest + chunk.value).split(/[\r\n]+/);
    rest = lines.pop().slice(-200);
    for (const line of lines) {
      if (whole) yield line;
      whole = true;
    }
  }
}

export function mountBalance(root, grid) {
  const focused = () => grid.cells.get(document.activeElement.name);
  const tidyTyped = ({ key }) => {
    const cell = focused();
    const weight = ["Enter", "Tab"].includes(key) && takesMass(cell) && /^\s*[a-z+]/i.test(cell.control.value) && parseWeight(cell.control.value);
    if (weight?.digits) grid.entries.set({ [cell.name]: textFor(cell, weight) });
  };
  grid.root.addEventListener("keydown", tidyTyped, { capture: true });
  if (!navigator.serial) return;

  const status = el("span.ws-help", { role: "status" });
  let latest = { at: -Infinity };
  const take = (overwrite) => {
    const cell = focused();
    if (!latest.digits) return;
    const weight = `${latest.digits} ${latest.unit}`;
    if (!takesMass(cell)) status.textContent = `${weight}: put the cursor in a mass cell first.`;
    else if (!overwrite && grid.entries.get(cell.name)) status.textContent = `${weight}: the cell is not blank. F2 replaces it.`;
    else {
      grid.entries.set({ [cell.name]: textFor(cell, latest) });
      status.textContent = `${weight} entered.`;
    }
  };
  const listen = async (port) => {
    let pending;
    connect.hidden = true;
    status.textContent = "Balance connected. Press its print key.";
    try {
      for await (const line of linesOf(port)) {
        const weight = parseWeight(line);
        if (!weight) continue;
        const streaming = performance.now() - latest.at < STREAM_MS;
        const cell = focused();
        latest = { ...weight, at: performance.now() };
        clearTimeout(pending);
        status.textContent = weight.problem ?? `${weight.digits} ${weight.unit}: F2 enters it.`;
        if (!streaming) pending = setTimeout(() => focused() === cell && take(false), SETTLE_MS);
      }
    } catch {
      // Unplugged, or the settings are wrong: both end the same way.
    }
    latest = { at: -Infinity };
    connect.hidden = false;
    status.textContent = "The balance is disconnected. Check its cable and settings.";
    await port.close().catch(() => {});
  };
  const choice = (label, name, options) => el("label.ws-field", {}, label, el("select", { name }, options.map((each) => el("option", {}, each))));
  const confirm = async (form) => {
    const [dataBits, parity] = form.get("frame").split(" bits, parity ");
    const port = await navigator.serial.requestPort();
    await port.open({ baudRate: Number(form.get("speed")), dataBits: Number(dataBits), parity });
    listen(port);
  };
  const body = () => [choice("Baud rate", "speed", ["9600", "1200", "2400", "4800", "19200"]), choice("Frame", "frame", ["8 bits, parity none", "7 bits, parity even", "7 bits, parity odd"])];
  const connect = button("Connect a balance", () => ask({ title: "Connect a balance", body: body(), action: "Choose the port", confirm }), ".small");
  grid.root.addEventListener("keydown", ({ key }) => key === "F2" && take(true));
  root.append(connect, status);
}
