// From a wet density and a water content to the percent compaction, as apps/domain/compaction/in_place.py does it.
// Densities are in Mg/m³, with water at 1. Oversize is corrected for by ASTM D4718.
import { difference, exact } from "./decimal.js";
import { leadsTo } from "./faults.js";

/** @import { Measured } from "./methods.js" */
/** @import { Readings } from "./readings.js" */
/** @import { Curve } from "./types.js" */
/** @typedef {{share: number, gravity: number, water: number}} Stones */
/** @typedef {{dry: number, water: number}} Point */

const HEAVIEST_ORDINARY_GS = 2.9;
const SAME_MAXIMUM = 0.01;
const AASHTO_STONES = { specific_gravity: 2.6, water_content_pct: 2 };
const WEIGHED = ["oversize.retained_g", "oversize.passing_g"];

/** The chosen curve. Whether anything was taken from it matters, as only then is its material the test's. */
class Reference {
  /**
   * @param {Readings} readings
   * @param {Curve | undefined} curve
   */
  constructor(readings, curve) {
    this.readings = readings;
    this.curve = curve;
    this.typedMaximum = readings.get("max_dry_density_mg_m3");
    this.givesPeak = Boolean(curve) && this.typedMaximum === null;
    this.used = this.givesPeak;
  }

  /**
   * The typed reading, or else the curve's result.
   * @param {string} path
   */
  draw(path) {
    const [typed, drawn] = [this.readings.get(path), this.curve?.results[path.replace(".", "_")] ?? null];
    if (typed === null && drawn !== null) this.used = true;
    return typed ?? drawn;
  }

  /** The curve's optimum does not go with a typed maximum that is not the curve's. */
  optimum() {
    const { max_dry_density_mg_m3: peak, corrected_max_dry_density_mg_m3: corrected } = this.curve?.results ?? {};
    const typed = this.typedMaximum;
    const agrees =
      !typed || !peak || [peak, corrected].some((each) => each && Math.abs(typed - each) <= SAME_MAXIMUM * each);
    return agrees ? this.draw("optimum_water_content_pct") : this.readings.get("optimum_water_content_pct");
  }
}

/**
 * The oversize at this spot as weighed or typed, or else that which the curve was corrected for.
 * @param {Readings} readings
 * @param {Reference} reference
 */
function oversizeShare(readings, reference) {
  const typed = readings.get("oversize.retained_pct");
  if (WEIGHED.every((path) => readings.get(path) === null)) {
    return typed ?? ((reference.givesPeak && reference.curve?.results.oversize_pct) || null);
  }
  const masses = readings.need(...WEIGHED, "oversize.passing_water_content_pct");
  if (!masses) return typed;
  const [coarse, finer, water] = masses;
  return (100 * coarse) / (coarse + finer / (1 + water / 100));
}

/**
 * `expected` says that the sheet speaks of oversize, even where there is not yet enough to correct for it.
 * @param {Readings} readings
 * @param {Reference} reference
 * @param {string} standard
 * @returns {{expected: boolean, stones: Stones | null}}
 */
function oversizeOf(readings, reference, standard) {
  const share = oversizeShare(readings, reference);
  if (share === null) {
    const hints = [...WEIGHED, "oversize.specific_gravity", "oversize.water_content_pct"];
    const expected = hints.some((path) => readings.get(path) !== null) || isWaterOfFines(readings);
    if (expected) readings.need("oversize.retained_pct");
    return { expected, stones: null };
  }
  if (!share) return { expected: false, stones: null };
  const [gravity, water] = Object.entries(AASHTO_STONES).map(
    ([name, usual]) =>
      reference.draw(`oversize.${name}`) ?? (standard === "aashto" ? usual : readings.need(`oversize.${name}`)?.[0]),
  );
  return { expected: true, stones: gravity === undefined || water === undefined ? null : { share, gravity, water } };
}

/** @param {Readings} readings */
const isWaterOfFines = (readings) => readings.words.get("oversize.water_of_fines") === "yes";

/** @type {(finer: number, stones: Stones) => number} */
const densityWith = (finer, { share, gravity }) => 1 / ((1 - share / 100) / finer + share / 100 / gravity);

/** @type {(finer: number, stones: Stones) => number} */
const waterWith = (finer, { share, water }) => (1 - share / 100) * finer + (share / 100) * water;

/** @type {(whole: Point, stones: Stones) => Point | null} */
function without(whole, stones) {
  const coarse = stones.share / 100;
  const [room, water] = [1 / whole.dry - coarse / stones.gravity, whole.water - coarse * stones.water];
  return room > 0 && water >= 0 ? { dry: (1 - coarse) / room, water: water / (1 - coarse) } : null;
}

/** @type {(point: Point, gravity: number) => Record<string, number>} */
const voids = ({ dry, water }, gravity) => ({
  void_ratio: gravity / dry - 1,
  saturation_pct: (water * gravity) / (gravity / dry - 1),
  air_voids_pct: 100 * (1 - dry * (1 / gravity + water / 100)),
});

/**
 * @typedef {object} Compared
 * @property {Record<string, number | null | undefined>} results Named as the server names them.
 * @property {string | null | undefined} effort That of the maximum.
 * @property {boolean} usesCurve
 * @property {boolean} tooWet It lies above the zero-air-voids line.
 */

/**
 * @param {Readings} readings
 * @param {Measured} measured
 * @param {Curve | undefined} curve
 * @param {string} standard
 * @returns {Compared}
 */
export function compare(readings, { bulk, water, blame, own }, curve, standard) {
  const reference = new Reference(readings, curve);
  const { expected, stones } = oversizeOf(readings, reference, standard);
  const onField = readings.words.get("oversize.corrects") === "field";
  const gravity = reference.draw("specific_gravity");
  let [maximum, optimum] = [reference.draw("max_dry_density_mg_m3"), reference.optimum()];
  if (stones && !onField) {
    maximum &&= densityWith(maximum, stones);
    if (optimum !== null) optimum = waterWith(optimum, stones);
  }
  if (water !== null && expected && isWaterOfFines(readings)) water = stones && waterWith(water, stones);
  /** @type {Compared["results"]} */
  const results = {
    ...own,
    bulk_density_mg_m3: bulk,
    water_content_pct: water,
    max_dry_density_mg_m3: maximum,
    optimum_water_content_pct: optimum,
    specific_gravity: gravity,
    oversize_pct: stones?.share,
  };
  const effort = reference.givesPeak ? curve?.effort : readings.words.get("effort");
  const compared = { results, effort, usesCurve: reference.used, tooWet: false };
  if (bulk === null || water === null) return compared;

  const whole = { dry: bulk / (1 + water / 100), water };
  const fines = stones ? without(whole, stones) : whole;
  if (!fines) throw leadsTo(readings, "oversize.retained_pct", "stones");
  if (gravity && exact(fines.dry) >= exact(gravity)) throw leadsTo(readings, blame, "grains");
  const grains = gravity ?? HEAVIEST_ORDINARY_GS;
  compared.tooWet = exact(fines.dry) > exact(grains / (1 + (fines.water * grains) / 100));
  results.dry_density_mg_m3 = whole.dry;
  if (stones) Object.assign(results, { fines_dry_density_mg_m3: fines.dry, fines_water_content_pct: fines.water });
  if (gravity) Object.assign(results, voids(fines, gravity));
  if (expected && !stones) return compared;

  const point = onField ? fines : whole;
  if (optimum !== null) results.from_optimum_pct = difference(point.water, optimum);
  if (maximum) results.relative_compaction_pct = (100 * point.dry) / maximum;
  return compared;
}
