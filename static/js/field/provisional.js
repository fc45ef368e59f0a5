// What the server should say of a test, worked out from what the phone holds. Where that cannot be known, it says so.
import { compare } from "./compaction.js";
import { nearest, significant, toPlaces } from "./decimal.js";
import { Impossible } from "./faults.js";
import { isWithin, METHODS } from "./methods.js";
import { Readings } from "./readings.js";
import { checksOf, outcomeOf } from "./verdict.js";

/** @import { Compared } from "./compaction.js" */
/** @import { Cells, Config, FieldTest, Figure, Finding, Project, Specification, Style } from "./types.js" */

export const CURVE = "uses.proctor";
const USUAL_COMPACTION_PCT = [70, 105];

/**
 * @typedef {object} Provisional
 * @property {"impossible" | "unknown" | "incomplete" | "finished"} state
 * @property {string} verdict "" unless it is finished and a specification applies.
 * @property {string[]} reasons Why it has that state or verdict.
 * @property {Record<string, string>} figures As the project shows them.
 * @property {Compared["results"]} results Unrounded.
 * @property {Finding[]} findings
 * @property {Specification} [specification]
 */

/**
 * @param {Config} config
 * @param {string} project
 * @param {string} kind
 * @returns {Style}
 */
export function styleOf(config, project, kind) {
  const { standards, units } = config.projects[project] ?? {};
  return config.kinds[kind]?.styles[`${standards?.[kind]} ${units}`] ?? { layout: [], figures: {} };
}

/**
 * @param {Record<string, Figure>} figures
 * @param {Compared["results"]} results
 * @returns {Record<string, string>}
 */
function shown(figures, results) {
  const texts = Object.entries(figures).flatMap(([name, { size, step, figures: count }]) => {
    const value = results[name];
    if (value === null || value === undefined) return [];
    return [[name, step ? nearest(value / size, step) : significant(value, Number(count))]];
  });
  return Object.fromEntries(texts);
}

/**
 * One chosen for the test that this repeats, else its material's, else that of the curve's material, else the default.
 * @param {Project} project
 * @param {Pick<FieldTest, "changes" | "retest">} test
 * @param {boolean} usesCurve
 * @returns {Specification | undefined}
 */
export function specificationOf({ specifications, curves }, { changes, retest }, usesCurve) {
  const [all, material] = [Object.values(specifications), changes.material?.trim().toLowerCase()];
  if (retest?.specification && retest.specification in specifications) return specifications[retest.specification];
  if (material) return all.find((each) => each.material.toLowerCase() === material);
  return usesCurve ? specifications[curves[changes[CURVE]].specification ?? ""] : all.find((each) => each.default);
}

/**
 * @param {Provisional["state"]} state
 * @param {string[]} reasons
 * @param {Finding[]} findings
 * @returns {Provisional}
 */
const noResult = (state, reasons, findings = []) => ({
  state,
  reasons,
  findings,
  verdict: "",
  figures: {},
  results: {},
});

/** @param {Finding[]} findings */
const messagesOf = (findings) => [...new Set(findings.map((finding) => finding.message))];

/** @param {Finding[]} findings */
function stoppedBy(findings) {
  const errors = findings.filter((finding) => finding.level === "error");
  if (errors.length) return noResult("impossible", messagesOf(errors), findings);
  const unknown = findings.filter((finding) => finding.code === "unknown");
  return unknown.length ? noResult("unknown", messagesOf(unknown), findings) : null;
}

/**
 * @param {Config} config
 * @param {Pick<FieldTest, "field" | "units" | "changes" | "retest">} test
 * @returns {Provisional}
 */
export function provisional(config, test) {
  const { field, units, changes } = test;
  const [project, method] = [config.projects[field.project], METHODS[field.kind]];
  if (project?.units !== units) return noResult("unknown", ["The phone no longer holds this project in these units."]);
  if (!method) return noResult("unknown", ["Only the server calculates this method."]);
  const { layout, figures } = styleOf(config, field.project, field.kind);
  const readings = new Readings(config, config.kinds[field.kind], layout, changes);
  const { findings } = readings;
  const stopped = stoppedBy(findings);
  if (stopped) return stopped;

  const curve = project.curves[changes[CURVE]];
  let compared;
  try {
    const measured = method(readings);
    if (changes[CURVE] && !curve) return noResult("unknown", ["The phone does not hold this curve. Choose another."]);
    compared = compare(readings, measured, curve, project.standards[field.kind]);
  } catch (error) {
    if (!(error instanceof Impossible)) throw error;
    readings.find("error", error.path, error.message);
    return noResult("impossible", [error.message], findings);
  }

  const { results } = compared;
  const percent = results.relative_compaction_pct;
  if (percent && !isWithin(percent, USUAL_COMPACTION_PCT)) {
    readings.find("warning", "", `${toPlaces(percent, 1)} % is unusual. Check the readings, and that the curve fits.`);
  }
  const specification = specificationOf(project, test, compared.usesCurve);
  const known = { figures: shown(figures, results), results, findings, specification };
  const missing = messagesOf(findings.filter((finding) => finding.code === "incomplete"));
  if (missing.length)
    return { ...known, state: "incomplete", verdict: "", reasons: [`Still needed: ${missing.join(", ")}.`] };

  const checks = specification ? checksOf(specification, field.kind, compared) : [];
  const verdict = outcomeOf(checks);
  const reasons = checks.filter((each) => each.outcome === verdict && each.words).map((each) => each.words);
  if (!results.max_dry_density_mg_m3)
    reasons.unshift(curve ? "This curve has no peak yet." : "Choose a curve for the compaction.");
  if (!verdict) reasons.push("No specification applies to this material.");
  return { ...known, state: "finished", verdict, reasons };
}
