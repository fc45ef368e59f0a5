// The wet density and water content by each field method, as apps/domain/kinds/ works them out.
// tests/labtests/field/test_same_as_python.py holds the two equal.
import { difference, exact } from "./decimal.js";
import { leadsTo, outOfOrder } from "./faults.js";

/** @import { Readings } from "./readings.js" */

/**
 * @typedef {object} Measured
 * @property {number | null} bulk In Mg/m³.
 * @property {number | null} water In percent.
 * @property {string} blame The reading behind an impossible density.
 * @property {Record<string, number | null>} own The results that only this method has.
 */

const POSSIBLE_SOIL_MG_M3 = [0.02, 5.5];
const POSSIBLE_SAND_MG_M3 = [0.5, 3];
const MOST_WATER_PCT = 5000;
const TIN = ["tare_g", "wet_g", "dry_g"];

/**
 * @param {number} value
 * @param {number[]} range
 */
export const isWithin = (value, [least, most]) => least <= value && value <= most;

/** @param {Readings} readings */
function waterContent(readings) {
  const [tare, wet, dry] = TIN.map(readings.get);
  if (wet !== null && dry !== null && dry > wet) throw outOfOrder(readings, "dry_g", "above", "wet_g");
  for (const path of ["dry_g", "wet_g"]) {
    const mass = readings.get(path);
    if (tare !== null && mass !== null && exact(mass) <= exact(tare))
      throw outOfOrder(readings, path, "not above", "tare_g");
  }
  if (tare === null || wet === null || dry === null) return readings.need("water_content_pct")?.[0] ?? null;
  const water = (100 * difference(wet, dry)) / difference(dry, tare);
  if (water > MOST_WATER_PCT) throw leadsTo(readings, "dry_g", "water");
  return water;
}

/**
 * @param {Readings} readings
 * @param {number | null | undefined} mass
 * @param {number | null} volume
 * @param {string} blame
 * @returns {Measured}
 */
function weighed(readings, mass, volume, blame, own = {}) {
  const bulk = mass && volume ? mass / volume : null;
  if (bulk !== null && !isWithin(bulk, POSSIBLE_SOIL_MG_M3)) throw leadsTo(readings, blame, "soil");
  return { bulk, water: waterContent(readings), blame, own };
}

/**
 * @param {Readings} readings
 * @param {number | null} volume
 */
const dug = (readings, volume, own = {}) =>
  weighed(readings, readings.need("wet_soil_g")?.[0], volume, "wet_soil_g", { hole_volume_cm3: volume, ...own });

/**
 * The sand that left the jar and went beyond the cone.
 * @param {Readings} readings
 * @param {string} row
 * @param {number | null} cone
 */
function poured(readings, row, cone) {
  const masses = readings.need(`${row}before_g`, `${row}after_g`);
  if (!masses) return null;
  const used = difference(masses[0], masses[1]);
  if (used <= 0) throw outOfOrder(readings, `${row}after_g`, "not below", `${row}before_g`);
  if (cone === null) return null;
  if (difference(used, cone) <= 0) throw leadsTo(readings, `${row}after_g`, "cone");
  return difference(used, cone);
}

/**
 * @param {Readings} readings
 * @param {string} table
 * @param {number | null} cone
 */
function meanPour(readings, table, cone) {
  const masses = readings.rows(table).flatMap((row) => {
    const [before, after, alone] = ["before_g", "after_g", "sand_g"].map((name) => readings.get(row + name));
    return (alone && (before === null || after === null) ? alone : poured(readings, row, cone)) ?? [];
  });
  return masses.length ? masses.reduce((sum, mass) => sum + mass) / masses.length : null;
}

/**
 * @param {Readings} readings
 * @param {number | null} cone
 */
function sandDensity(readings, cone) {
  const mass = meanPour(readings, "vessel_pours", cone);
  const volume = mass && readings.need("vessel_volume_cm3")?.[0];
  if (!mass || !volume) return readings.need("sand_density_mg_m3")?.[0] ?? null;
  if (!isWithin(mass / volume, POSSIBLE_SAND_MG_M3)) throw leadsTo(readings, "vessel_volume_cm3", "sand");
  return mass / volume;
}

/** @param {Readings} readings */
function sandCone(readings) {
  const cone = meanPour(readings, "cone_pours", 0) ?? readings.need("cone_sand_g")?.[0] ?? null;
  const sand = sandDensity(readings, cone);
  const inHole = poured(readings, "", cone);
  return dug(readings, inHole && sand ? inHole / sand : null, { sand_density_mg_m3: sand, cone_sand_g: cone });
}

/** @param {Readings} readings */
function rubberBalloon(readings) {
  const levels = readings.need("initial_volume_cm3", "final_volume_cm3");
  const volume = levels && difference(levels[1], levels[0]);
  if (volume !== null && volume <= 0) throw outOfOrder(readings, "final_volume_cm3", "not above", "initial_volume_cm3");
  return dug(readings, volume);
}

/** @param {Readings} readings */
function coreCutter(readings) {
  const [diameter, height, stated] = ["diameter_mm", "height_mm", "cutter_volume_cm3"].map(readings.get);
  const measured = diameter && height ? (Math.PI * diameter ** 2 * height) / 4000 : null;
  const volume = stated ?? measured ?? readings.need("cutter_volume_cm3")?.[0] ?? null;
  const masses = readings.need("cutter_g", "cutter_and_soil_g");
  const soil = masses && difference(masses[1], masses[0]);
  if (soil !== null && soil <= 0) throw outOfOrder(readings, "cutter_and_soil_g", "not above", "cutter_g");
  return weighed(readings, soil, volume, "cutter_and_soil_g");
}

/**
 * A water content on the sheet, which may be an oven's, comes before the gauge's.
 * @param {Readings} readings
 * @returns {Measured}
 */
function nuclearGauge(readings) {
  const first = readings.need("bulk_density_mg_m3")?.[0] ?? null;
  const [second, moisture] = ["second_bulk_density_mg_m3", "moisture_mg_m3"].map(readings.get);
  const bulk = first && second ? (first + second) / 2 : first;
  const hasOwn = [...TIN, "water_content_pct"].some((path) => readings.get(path) !== null);
  let water = moisture === null || hasOwn ? waterContent(readings) : null;
  if (moisture !== null && bulk !== null) {
    const solids = difference(bulk, moisture);
    if (solids <= 0 || (100 * moisture) / solids > MOST_WATER_PCT) throw leadsTo(readings, "moisture_mg_m3", "water");
    water ??= (100 * moisture) / solids;
  }
  return { bulk, water, blame: "bulk_density_mg_m3", own: {} };
}

/** @type {Record<string, ((readings: Readings) => Measured) | undefined>} */
export const METHODS = {
  sand_cone: sandCone,
  rubber_balloon: rubberBalloon,
  core_cutter: coreCutter,
  nuclear_gauge: nuclearGauge,
};
