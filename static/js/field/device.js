// The card about this device: what it holds and since when, and unsent tests as a file.
import { loadFile, saveFile } from "./file.js";
import { fetchConfig, keepCopy } from "./offline.js";
import { tellSafety } from "./safety.js";

/** @import { Config, FieldTest } from "./types.js" */

const FRESH_MS = 10 * 60_000;
const DAY_MS = 24 * 3_600_000;

/** @param {string} name */
export const part = (name) => /** @type {HTMLInputElement} */ (document.getElementById(`field-${name}`));

/**
 * @param {string} name
 * @param {string} words
 */
export function tell(name, words, tone = "info") {
  part(name).className = `notice ${tone}`;
  part(name).textContent = words;
}

/** @param {Config} config */
function showFetched({ fetchedAt }) {
  const moment = new Date(fetchedAt);
  const isToday = moment.toDateString() === new Date().toDateString();
  const day = isToday ? "today" : moment.toLocaleDateString([], { day: "numeric", month: "short", year: "numeric" });
  part("fetched").textContent =
    `Curves and specifications fetched ${day}, ${moment.toLocaleTimeString([], { timeStyle: "short" })}`;
  part("fetched").classList.toggle("is-old", Date.now() - moment.getTime() > DAY_MS);
}

/** @param {Config} config */
export async function keepForNoSignal({ user }) {
  let words = "Keep this page open: only over HTTPS can it open with no signal.";
  if (navigator.serviceWorker) {
    const isReady = await keepCopy(user);
    words = isReady
      ? "Ready to open with no signal."
      : "Not yet ready to open with no signal. Reload it while you have one.";
  }
  part("offline").textContent = words;
}

/**
 * Bring `config` up to date in place. Resolves to whether the server could be reached.
 * @param {Config} config
 */
export async function fetchAgain(config) {
  /** @type {Config | null} */
  const fresh = await fetchConfig(config.user);
  if (!fresh || fresh.fetchedAt <= config.fetchedAt) return false;
  Object.assign(config, fresh);
  showFetched(config);
  keepForNoSignal(config);
  return true;
}

/**
 * @param {Config} config
 * @param {{onSheet: () => FieldTest | null, onLoaded: () => void, onFetched: () => void}} page
 */
export function setUpDevice(config, { onSheet, onLoaded, onFetched }) {
  part("save").onclick = () => tell("filed", saveFile(config, onSheet()));
  part("load").onclick = () => part("file").click();
  part("file").onchange = async () => {
    const file = part("file").files?.[0];
    if (!file) return;
    await loadFile(file, config).then(
      (words) => tell("filed", words),
      (error) => tell("filed", error.message, "error"),
    );
    part("file").value = ""; // so that the same file can be chosen again
    onLoaded();
  };
  part("fetch").onclick = async () => {
    if (!(await fetchAgain(config)))
      return tell("filed", "Nothing was fetched. Reload this page when you have a signal.", "warning");
    tell("filed", "The curves, specifications and calibrations are up to date.");
    onFetched();
  };
  const renewIfOld = async () => {
    showFetched(config);
    if (!document.hidden && Date.now() - Date.parse(config.fetchedAt) > FRESH_MS && (await fetchAgain(config)))
      onFetched();
  };
  addEventListener("online", renewIfOld);
  document.addEventListener("visibilitychange", renewIfOld);
  showFetched(config);
  tellSafety(part("safety"));
}
