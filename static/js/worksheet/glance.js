// On a narrow screen the results are below the readings, so a strip at the foot of the window repeats the main ones.
import { el } from "./dom.js";

/** @typedef {{ label: string, text: string, unit: string, headline: boolean }} Shown */
/** @typedef {{ outcome: string, words: Record<string, string> }} Verdict */

const MOST_FIGURES = 3;

/** A phone's keyboard covers the foot of the window without shortening it. */
function stayAboveKeyboard() {
  const view = window.visualViewport;
  if (!view) return;
  const follow = () => {
    const covered = view.scale > 1.01 ? 0 : Math.max(0, Math.round(innerHeight - view.height - view.offsetTop));
    document.documentElement.style.setProperty("--ws-keyboard", `${covered}px`);
  };
  view.addEventListener("resize", follow);
  view.addEventListener("scroll", follow);
}

export class Glance {
  #key = "";

  /** @param {HTMLElement} results where a touch on it leads */
  constructor(results) {
    this.root = el("button.ws-glance", { type: "button", click: () => results.scrollIntoView() });
    stayAboveKeyboard();
  }

  /** @param {{ results: Shown[], verdict?: Verdict }} answer */
  show({ results, verdict }) {
    const figures = results.filter(({ headline }) => headline).slice(0, MOST_FIGURES);
    const key = JSON.stringify([figures, verdict?.outcome]);
    if (key === this.#key) return;
    this.#key = key;
    const figure = (/** @type {Shown} */ { label, text, unit }) =>
      el("span", {}, el("small", {}, label), el("b", {}, text ? `${text} ${unit}` : "—"));
    const outcome = verdict ? el("strong", { "data-outcome": verdict.outcome }, verdict.words[verdict.outcome]) : "";
    this.root.replaceChildren(...(figures.length ? figures.map(figure) : ["Results"]), outcome);
  }
}
