// The search box: / or Ctrl+K goes to it, and a label can be scanned without first clicking it.
const search = /** @type {HTMLInputElement} */ (document.querySelector(".find input"));
const LABEL = /S\d\d[^\dA-Z]\d{5,}$/i;
// A scanner set to another keyboard layout types a slash for the label's hyphen.
const LABEL_BEGUN = /S\d\d$/i;
let typed = "";

/** @param {KeyboardEvent} event */
function goToSearch(event) {
  event.preventDefault();
  search.focus();
  search.select();
}

addEventListener("keydown", (event) => {
  const withControl = event.ctrlKey || event.metaKey;
  if (withControl && event.key === "k") return goToSearch(event);
  if (event.target instanceof Element && event.target.closest("input, select, textarea, dialog")) return;
  if (event.key === "/" && !withControl && !LABEL_BEGUN.test(typed)) return goToSearch(event);
  if (event.key.length === 1) typed = (typed + event.key).slice(-20);
  if (event.key !== "Enter") return;
  const [label] = typed.match(LABEL) ?? [];
  typed = "";
  if (!label) return;
  event.preventDefault();
  search.value = label;
  search.form?.submit();
});
