// Which readings a test shows, in which part of the list, and which of them is asked for next.

/** @typedef {import("./types.js").Entry} Entry */
/** @typedef {import("./types.js").Prompt} Prompt */

const ROW_NUMBER = /\.(\d+)(?=\.|$)/g;

/**
 * @param {Prompt} prompt
 * @param {string} word such as "Specimen"
 * @param {number} index
 * @returns {Prompt}
 */
function ofSpecimen(prompt, word, index) {
  const numbered = (/** @type {string} */ name) =>
    name.replace(`${prompt.specimens}.`, `${prompt.specimens}.${index}.`);
  const isOwnCell = prompt.table === prompt.specimens;
  return {
    ...prompt,
    name: numbered(prompt.name),
    group: isOwnCell ? `${word} ${index + 1}` : `${word} ${index + 1}: ${prompt.group.split(": ").at(-1)}`,
    table: isOwnCell ? "" : numbered(prompt.table),
    given_by: prompt.given_by.map(numbered),
  };
}

/**
 * Return the kind's prompts, with a set for each specimen that has cells of its own.
 * @param {import("./types.js").Catalogue} catalogue
 * @param {Entry} entry
 * @returns {Prompt[]}
 */
export function promptsOf({ prompts, specimen }, entry) {
  const inSpecimens = prompts.filter((each) => each.specimens && each.role === "reading");
  const numbered = Array.from({ length: entry.specimens }, (_, index) =>
    inSpecimens.map((each) => ofSpecimen(each, specimen, index)),
  ).flat();
  const all = prompts.flatMap((each) => {
    if (!entry.specimens || !each.specimens) return [each];
    return each === inSpecimens[0] ? numbered : [];
  });
  // A form that was taught by REST may name single rows.
  const others = Object.keys(entry.cells)
    .filter((name) => !all.some((each) => each.name === name))
    .map((name) => {
      const like = prompts.find((each) => each.name === name.replace(ROW_NUMBER, ""));
      const rows = [...name.matchAll(ROW_NUMBER)].map(([, number]) => Number(number) + 1);
      const label = like ? `${like.label} ${rows.join(".")}`.trim() : name;
      return { ...(like ?? prompts[0]), name, label, group: "Also taught", table: "" };
    });
  return [...all, ...others];
}

/**
 * @param {Prompt} prompt
 * @param {Prompt[]} all
 * @param {Entry} entry
 * @returns {"needed" | "more" | "answers"}
 */
export function partOf(prompt, all, entry) {
  if (prompt.role === "answer") return "answers";
  const applies = Object.entries(prompt.when).every(([name, values]) => {
    const spec = entry.cells[name];
    if (spec?.at) return true; // it may differ from file to file
    const value = spec?.value ?? all.find((each) => each.name === name)?.default ?? null;
    return values.some((each) => String(each) === String(value));
  });
  return (prompt.needed && applies) || prompt.name in entry.cells ? "needed" : "more";
}

/**
 * Return the name of the next reading that waits for its cells, or "" when none does.
 * @param {Prompt[]} all
 * @param {Entry} entry
 * @param {string} after blank to start from the top
 */
export function nextAfter(all, entry, after) {
  const from = all.findIndex((each) => each.name === after);
  const isTaught = (/** @type {string} */ path) =>
    Object.keys(entry.cells).some((name) => name === path || name.startsWith(`${path}.`));
  const waits = (/** @type {Prompt} */ each) => !isTaught(each.name) && !each.given_by.some(isTaught);
  const part = all[from]?.role === "answer" ? "answers" : "needed";
  return all.slice(from + 1).find((each) => each.asked && partOf(each, all, entry) === part && waits(each))?.name ?? "";
}
