// Slips in a test's position that the server would refuse, said while the technician still stands on the spot.

/** @import { Cells, Field, Finding } from "./types.js" */

const STATION = /^[-−]?\d+ ?\+ ?(\d+)([.,]\d+)?$/;

/**
 * @param {Field[]} header
 * @param {Cells} cells
 * @param {string} units
 * @returns {Finding[]}
 */
export function placeDoubts(header, cells, units) {
  const example = units.startsWith("pcf") ? "12+50" : "1+250"; // stations are 100 ft or 1000 m apart
  return header.flatMap(({ name, label, unit }) => {
    const text = cells[name]?.trim();
    if (!text || !unit) return [];
    const doubt = (/** @type {string} */ message) => [{ level: "warning", field: name, message }];
    if (!/^[+\-−]? ?[.,]?[\d¼½¾⅛⅜⅝⅞]/.test(text)) return doubt(`${label}: "${text}" does not begin with a number.`);
    const isStation = name === "station_m" && text.includes("+", 1);
    const fits = STATION.exec(text)?.[1].length === example.split("+")[1].length;
    return isStation && !fits ? doubt(`Write a station as ${example}.`) : [];
  });
}
