// A balance's serial port: its lines, and the memory of which port it was and how it was set.
const MEMORY = "geolab.balance";
/** The lines of one printout, and the characters of one line, come closer together than this. */
export const SETTLE_MS = 400;
// After these the port stays open and gives a new stream. Any other error means that it is gone.
const RECOVERABLE = ["BreakError", "BufferOverrunError", "FramingError", "ParityError"];
const LONGEST_LINE = 200;

/** @typedef {{baudRate: number, dataBits: 7 | 8, parity: ParityType}} Settings */
/** @typedef {{settings: Settings, device: string | null}} Memory `device` is null after Disconnect. */

/** @returns {Memory | null} */
export function remembered() {
  try {
    return JSON.parse(localStorage.getItem(MEMORY) ?? "null");
  } catch {
    return null;
  }
}

/** @param {SerialPort} port */
const deviceOf = (port) => JSON.stringify(port.getInfo?.() ?? {});

/**
 * @param {Settings} settings
 * @param {SerialPort | null} port The one for later worksheets to open, if any.
 */
export function remember(settings, port) {
  try {
    localStorage.setItem(MEMORY, JSON.stringify({ settings, device: port && deviceOf(port) }));
  } catch {
    // The next worksheet asks again.
  }
}

/**
 * The allowed ports that look like the remembered one. A browser tells two adapters of one make apart by nothing.
 * @param {Memory} memory
 */
export async function portsLike({ device }) {
  return (await navigator.serial.getPorts()).filter((port) => deviceOf(port) === device);
}

/** An open port. It starts reading at once. */
export class Connection {
  /** @type {ReadableStreamDefaultReader<Uint8Array> | undefined} */
  #reader;
  #closing = false;

  /**
   * @param {SerialPort} port
   * @param {{line: (text: string) => void, garbled: () => void}} listener
   */
  constructor(port, listener) {
    this.port = port;
    this.listener = listener;
    /** Resolves once the port is closed, to whether it was lost rather than closed from here. */
    this.ended = this.#readToTheEnd();
  }

  async close() {
    this.#closing = true;
    await this.#reader?.cancel().catch(() => {});
    await this.ended;
  }

  async #readToTheEnd() {
    while (this.port.readable && !this.#closing) {
      const reader = this.port.readable.getReader();
      this.#reader = reader;
      try {
        await this.#readLines(reader);
        break;
      } catch (error) {
        if (!(error instanceof DOMException && RECOVERABLE.includes(error.name))) break;
        this.listener.garbled();
      } finally {
        reader.releaseLock();
      }
    }
    await this.port.close().catch(() => {});
    return !this.#closing;
  }

  /**
   * A stream may begin in the middle of a line, and the tail of a weight looks like a smaller one. So its first line
   * counts only after a silence.
   * @param {ReadableStreamDefaultReader<Uint8Array>} reader
   */
  async #readLines(reader) {
    const decoder = new TextDecoder("latin1");
    let silent = false;
    // Two timers, so that what arrived while the page was busy is read before the silence is believed.
    setTimeout(() => setTimeout(() => (silent = true), 50), SETTLE_MS);
    let rest = "";
    /** @type {boolean | undefined} */
    let whole;
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      whole ??= silent;
      const lines = (rest + decoder.decode(chunk.value)).split(/[\r\n]+/);
      rest = (lines.pop() ?? "").slice(-LONGEST_LINE);
      for (const line of lines) {
        if (whole && line.trim()) this.listener.line(line);
        whole = true;
      }
    }
  }
}
