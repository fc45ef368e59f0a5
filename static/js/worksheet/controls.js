// The control of one cell, and the text that it stands for.
import { el } from "./dom.js";

const LONGEST_CELL = 500;

export const asText = (value) => (value === true ? "yes" : value === false ? "no" : String(value ?? ""));

/** A moment as a datetime-local input takes it. */
export const localTime = (moment) => new Date(moment - moment.getTimezoneOffset() * 60000).toISOString().slice(0, 19);

export function makeControl(field, name, label) {
  const common = { name, id: `cell-${name}`, "aria-label": label, title: field.help || null, "data-cell": true };
  switch (field.type) {
    case "choice": {
      const choices = field.default == null ? [["", field.blank ?? "—"], ...field.choices] : field.choices;
      return el("select", common, choices.map(([value, words]) => el("option", { value: asText(value) }, words)));
    }
    case "flag":
      return el("input", { ...common, type: "checkbox" });
    case "date":
      return el("input", { ...common, type: "date" });
    case "time":
      return el("input", { ...common, type: "datetime-local", step: 1 });
    case "note":
      return el("textarea", { ...common, rows: 1, maxlength: field.longest });
  }
  const number = field.type !== "text";
  // A phone's number pad has no minus, and no letters for NP, and no sign for <0.01.
  const pad = number && !field.bounded && !field.choices?.length && !/correction|blank|reading|temperature|size_mm/.test(field.name);
  return el(number ? "input.is-number" : "input", {
    ...common,
    type: "text",
    inputmode: pad ? "decimal" : null,
    list: field.equipment ? `equipment-${field.equipment}` : null,
    enterkeyhint: "next",
    autocomplete: "off",
    spellcheck: "false",
    maxlength: field.longest ?? LONGEST_CELL,
  });
}

export function readControl(control) {
  if (control.type === "checkbox") return asText(control.checked);
  if (control.type === "datetime-local" && control.value) return new Date(control.value).toISOString();
  return control.value;
}

export function writeControl(control, field, text) {
  if (field.type === "flag") {
    control.checked = (text || asText(field.default)) === "yes";
    return;
  }
  let shown = text;
  if (field.type === "time" && Date.parse(text)) shown = localTime(new Date(text));
  if (field.type === "choice") {
    shown = text || asText(field.default);
    if (![...control.options].some((option) => option.value === shown)) control.append(el("option", { value: shown }, shown));
  }
  if (control.value !== shown) control.value = shown;
}
