// From a worksheet to the teaching page with a file, and back again with it.
import { button, el } from "../worksheet/dom.js";
import { request } from "./requests.js";

const WORDS = {
  teach: [
    "Is this one of your own forms? Point at its cells once, and GeoLab reads every such file.",
    "Teach GeoLab this form",
  ],
  correct: ["If the form has changed, show GeoLab where its readings are now.", "Correct its form"],
};

/**
 * @param {keyof WORDS} offer
 * @param {string} url
 * @param {File} file
 */
export function offerToTeach(offer, url, file) {
  const [why, action] = WORDS[offer];
  const words = el("span", { role: "status" }, why);
  const go = async () => {
    const form = new FormData();
    form.set("file", file);
    try {
      location.assign((await request(url, form)).next);
    } catch (error) {
      words.textContent = /** @type {Error} */ (error).message;
    }
  };
  return el("p.notice.info.question", {}, words, button(action, go));
}

/**
 * The file that a form has just been taught on, if the address names one.
 * @param {string} url
 */
export async function broughtBack(url) {
  const query = new URLSearchParams(location.search);
  if (!query.has("example")) return null;
  history.replaceState(null, "", location.pathname);
  const response = await fetch(`${url}?${query}`).catch(() => null);
  if (!response?.ok) return null;
  const carrier = new DataTransfer();
  carrier.items.add(new File([await response.blob()], query.get("name") ?? "example"));
  return carrier.files;
}
