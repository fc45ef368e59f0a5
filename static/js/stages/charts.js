// Adds to the charts of the curve those of the open stage, or of every stage. They are fetched when they are wanted.

/** @typedef {import("../handles/types.js").Chart} Chart */

export class StageCharts {
  /** @type {Chart[] | undefined} */
  #curve;
  #stage = 0;
  #latest = 0; // counts the requests, so that a late answer is dropped

  /**
   * @param {import("../handles/deck.js").ChartDeck} deck
   * @param {string} url
   * @param {string} units
   */
  constructor(deck, url, units) {
    this.deck = deck;
    this.url = `${url}?units=${encodeURIComponent(units)}`;
    deck.onSpread = () => this.#refresh();
  }

  /** @param {Chart[]} charts those that came with the results */
  show(charts) {
    this.#curve = charts;
    this.#refresh();
  }

  /** @param {number} stage */
  open(stage) {
    if (stage === this.#stage) return;
    this.#stage = stage;
    if (!this.deck.showsAll) this.#refresh();
  }

  async #refresh() {
    if (!this.#curve) return;
    const mine = ++this.#latest;
    const answer = await fetch(this.deck.showsAll ? this.url : `${this.url}&stage=${this.#stage}`)
      .then((reply) => reply.json())
      .catch(() => ({})); // the sheet says that there is no connection
    if (mine === this.#latest) this.deck.show([...this.#curve, ...(answer.charts ?? [])]);
  }
}
