// What the user can tell the reader about a file that it refused or misread.
import { el } from "../worksheet/dom.js";
import { labelled } from "./choosing.js";

const DECIMAL_MARKS = { point: "Point, as in 1.5", comma: "Comma, as in 1,5" };

/**
 * @param {string} name
 * @param {Record<string, string>} choices
 */
function select(name, choices) {
  const options = Object.entries({ "": "As found", ...choices });
  return el("select", { name }, ...options.map(([value, words]) => el("option", { value }, words)));
}

/**
 * @param {Record<string, string>} encodings
 * @param {() => void} readAgain
 */
export function hintControls(encodings, readAgain) {
  const submit = (/** @type {Event} */ event) => {
    event.preventDefault();
    readAgain();
  };
  /** @type {HTMLFormElement} */
  const form = el(
    "form.rec-range",
    { submit },
    labelled("Decimal mark", select("decimal", DECIMAL_MARKS)),
    labelled("Line of the headings", el("input", { name: "heading_line", type: "number", min: 0, max: 5000 })),
    labelled("Encoding", select("encoding", encodings)),
    labelled("Sheet of a workbook", el("input", { name: "sheet", maxlength: 100 })),
    el("button.button", {}, "Read it again"),
  );
  /** @type {HTMLDetailsElement} */
  const element = el("details.rec-hints", {}, el("summary", {}, "Read the file differently"), form);
  return { element, read: () => new FormData(form) };
}
