// Autosave. One request is under way at a time, and an entry stays in the browser until the server has confirmed it.
import { count, randomId } from "./dom.js";
import { isPassing, post, reasonOf } from "./http.js";
import { forget, keep, kept } from "./store.js";

const RETRY_MS = 3000;

export class Saver {
  #key = randomId();
  #unconfirmed = {}; // texts sent without a reply, by cell: they may have arrived
  #rejected = {}; // texts that the header cannot hold, by cell
  #flight = null;
  #held = false;
  #safe = true;
  #adopting = false;
  #waiting = false;
  #retry;

  /** `page` has show(state), say(state, words), choose(differences, state) and strand(changes, state). */
  constructor(entries, config, page) {
    Object.assign(this, { entries, config, page, version: config.state.version, units: config.state.units });
    entries.addEventListener("unsent", () => this.save());
    entries.addEventListener("edit", () => this.#keep());
    addEventListener("online", () => this.save());
    addEventListener("beforeunload", (event) => this.#safe || event.preventDefault());
    setInterval(() => {
      if (!this.#unsent) return;
      this.#keep();
      this.save();
    }, RETRY_MS);
    this.#adopt();
    this.save();
  }

  get #unsent() {
    return Object.keys(this.entries.changes).length;
  }

  /** Resolves to whether the server now holds everything. */
  async flush() {
    await this.save();
    return !this.#unsent;
  }

  save() {
    this.#flight ??= this.#sendAll().finally(() => (this.#flight = null));
    return this.#flight;
  }

  #keep() {
    const { url, user, label } = this.config;
    const { base, changes } = this.entries;
    const record = { url, user, label, base, changes, page: location.pathname, version: this.version, units: this.units, unconfirmed: this.#unconfirmed };
    if (this.#unsent) this.#safe = keep(this.#key, record);
    else {
      forget(this.#key);
      this.#safe = true;
    }
  }

  /** Take over what an earlier visit left unsent, as it stood then: the server's reply tells what changed since. */
  #adopt() {
    const [key, record] = kept().find(([other, each]) => other !== this.#key && each.url === this.config.url && each.user === this.config.user) ?? [];
    if (!record) return;
    Object.assign(this, { version: record.version, units: record.units });
    this.#unconfirmed = record.unconfirmed;
    this.entries.rebase(record.base, record.changes, true);
    this.#keep();
    if (this.#safe) forget(key);
    this.#adopting = true;
  }

  async #sendAll() {
    while (!this.#held && Object.entries(this.entries.changes).some(([name, text]) => this.#rejected[name] !== text)) {
      if (!this.#waiting) this.page.say("saving", "Saving…");
      const changes = { ...this.entries.changes };
      for (const [name, text] of Object.entries(changes)) this.#unconfirmed[name] = [...new Set([...(this.#unconfirmed[name] ?? []), text])];
      this.#keep();
      const { url, user } = this.config;
      const reply = await post(url, user, { user, version: this.version, units: this.units, changes });
      this.#waiting = !reply.body.values;
      if (this.#waiting) return this.#failed(reply);
      if (reply.status === 200) this.#confirmed(reply.body, changes);
      else await this.#reconcile(reply.body);
      if (this.#adopting && !this.#unsent) {
        this.#adopting = false;
        // They were typed under the headings of other units, so this page's headings do not fit the reply.
        if (this.units !== this.config.state.units) return location.reload();
        this.#adopt();
      }
    }
    if (this.#held) return undefined;
    return this.#unsent ? this.page.say("failed", `${count(this.#unsent, "entry", "entries")} not saved: see the marked cell`) : this.page.say("saved", "Saved");
  }

  #failed(reply) {
    const where = this.#safe ? `${count(this.#unsent, "entry", "entries")} kept on this device` : "Not saved: keep this page open";
    if (reply.status === 401) this.page.say("signed-out", `${where}. Sign in again as ${this.config.userName}.`);
    else if (reply.waitMs) {
      this.page.say("offline", `The server is busy. ${where}; trying again.`);
      clearTimeout(this.#retry);
      this.#retry = setTimeout(() => this.save(), reply.waitMs);
    } else if (isPassing(reply)) this.page.say("offline", `No connection. ${where}; results will follow.`);
    else this.page.say("failed", `${reasonOf(reply)} ${where}.`);
  }

  #confirmed(state, sent) {
    this.#rejected = Object.fromEntries(Object.keys(state.rejected).map((name) => [name, sent[name]]));
    this.#accept(state, Object.entries(this.entries.changes).filter(([name, text]) => text !== sent[name] || name in state.rejected));
  }

  #accept(state, changes, foreign = false) {
    this.version = state.version;
    this.#unconfirmed = {};
    this.entries.rebase(state.values, Object.fromEntries(changes), foreign);
    this.#keep();
    this.page.show(state);
  }

  /** The test has moved on. Where someone else retyped cells, the user sees both sheets' values and chooses. */
  async #reconcile(state) {
    const { base } = this.entries;
    const theirs = (name) => state.values[name] ?? "";
    const differing = () => Object.entries(this.entries.changes).filter(([name, text]) => text.trim() !== theirs(name));
    const altered = Object.keys({ ...base, ...state.values }).filter(
      (name) => theirs(name) !== (base[name] ?? "") && theirs(name) !== this.entries.get(name).trim() && !this.#unconfirmed[name]?.some((text) => text.trim() === theirs(name)),
    );
    // The server dates a test at its first reading, which is nobody's edit.
    const dated = !base.tested_on && !("tested_on" in this.entries.changes);
    const retyped = altered.filter((name) => !(dated && name === "tested_on"));
    let changes = differing();
    this.#held = true;
    if (changes.length && !state.editable) {
      this.page.say("failed", `${count(changes.length, "entry", "entries")} not saved: the test is locked`);
      if (!(await this.page.strand(changes, state))) return;
      changes = [];
    } else if (changes.length && retyped.length) {
      this.page.say("conflict", "Not saved: someone else changed this test");
      const names = new Set([...retyped, ...changes.map(([name]) => name)]);
      const mine = (name) => name in this.entries.changes;
      const rows = [...names].map((name) => ({ name, mine: this.entries.get(name), theirs: theirs(name), byMe: mine(name), byThem: retyped.includes(name) }));
      changes = await this.page.choose(rows, state);
    }
    this.#held = false;
    this.#accept(state, changes, retyped.length > 0);
  }
}
