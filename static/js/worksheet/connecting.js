// Connecting a balance, once for every worksheet in this browser, and disconnecting it.
import { ask, button, el } from "./dom.js";
import { Connection, portsLike, remember, remembered } from "./serial.js";

/** @typedef {import("./serial.js").Settings} Settings */

const SPEEDS = [9600, 1200, 2400, 4800, 19200];
/** @type {Omit<Settings, "baudRate">[]} */
const FRAMES = [
  { dataBits: 8, parity: "none" },
  { dataBits: 7, parity: "even" },
  { dataBits: 7, parity: "odd" },
];
// The tab that was just left takes a moment to let go of the port.
const OPENING_TRIES = 5;
const BETWEEN_TRIES_MS = 300;

/** @param {Omit<Settings, "baudRate">} frame */
const nameOf = ({ dataBits, parity }) => `${dataBits} bits, parity ${parity}`;

/**
 * @param {string} label
 * @param {string} name
 * @param {string[]} texts
 * @param {string | undefined} chosen
 */
function choice(label, name, texts, chosen) {
  const options = texts.map((text) => el("option", { selected: text === chosen }, text));
  return el("label.ws-field", {}, label, el("select", { name }, options));
}

/** @param {(settings: Settings) => Promise<void>} then */
function askForSettings(then) {
  const last = remembered()?.settings;
  const body = [
    choice("Baud rate", "speed", SPEEDS.map(String), last && String(last.baudRate)),
    choice("Frame", "frame", FRAMES.map(nameOf), last && nameOf(last)),
  ];
  /** @param {FormData} form */
  const confirm = (form) => {
    const frame = FRAMES.find((each) => nameOf(each) === form.get("frame")) ?? FRAMES[0];
    return then({ baudRate: Number(form.get("speed")), ...frame });
  };
  ask({ title: "Connect a balance", body, action: "Choose the port", confirm });
}

/**
 * Return the buttons that connect and disconnect. Only the worksheet in view holds the port, so that a weight never
 * lands on a hidden one.
 * @param {(text: string) => void} line Hears each line that the balance prints.
 * @param {(words: string) => void} interrupt Hears why the last weight no longer counts.
 * @returns {HTMLElement[]}
 */
export function connectionButtons(line, interrupt) {
  /** @type {Connection | null} */
  let connection = null;
  let turn = Promise.resolve();
  const connect = button("Connect a balance", () => askForSettings(choosePort), ".small");
  const disconnect = button("Disconnect the balance", () => inTurn(forgetPort), ".small");
  disconnect.hidden = true;

  /**
   * Opening and closing take time, and must not overlap.
   * @param {() => Promise<void>} step
   */
  function inTurn(step) {
    const done = turn.then(step);
    turn = done.catch(() => {});
    return done;
  }

  /**
   * @param {Connection | null} next
   * @param {string} words
   */
  function show(next, words) {
    connection = next;
    connect.hidden = Boolean(next);
    disconnect.hidden = !next;
    interrupt(words);
  }

  /**
   * @param {SerialPort} port
   * @param {Settings} settings
   */
  async function open(port, settings) {
    await port.open(settings);
    const garbled = () => interrupt("A line was garbled. Print again; if it goes on, check the baud rate and frame.");
    show(new Connection(port, { line, garbled }), "Balance connected. Press its print key.");
    connection?.ended.then((lost) => show(null, lost ? "The balance is disconnected. Check its cable." : ""));
  }

  /** @param {Settings} settings */
  async function choosePort(settings) {
    const port = await navigator.serial.requestPort();
    await inTurn(async () => {
      await connection?.close();
      await open(port, settings);
      remember(settings, port);
    });
  }

  async function forgetPort() {
    const memory = remembered();
    if (memory) remember(memory.settings, null);
    await connection?.close();
  }

  async function followTheView() {
    if (document.hidden) return connection?.close();
    const memory = remembered();
    if (connection || !memory?.device) return;
    const ports = await portsLike(memory);
    if (ports.length > 1) return interrupt("Several ports look alike. Connect the balance to choose one.");
    if (!ports.length) return;
    for (let tried = 0; tried < OPENING_TRIES; tried += 1) {
      try {
        return await open(ports[0], memory.settings);
      } catch {
        await new Promise((resolve) => setTimeout(resolve, BETWEEN_TRIES_MS));
      }
    }
    interrupt("The balance's port cannot be opened. Another window or program may be using it.");
  }

  document.addEventListener("visibilitychange", () => inTurn(followTheView));
  navigator.serial.onconnect = () => inTurn(followTheView);
  inTurn(followTheView);
  return [connect, disconnect];
}
