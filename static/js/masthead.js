// A label can be scanned without first clicking the search box.
const search = document.querySelector(".find input");
const LABEL = /S\d\d[^\dA-Z]\d{5,}$/i;
let typed = "";

addEventListener("keydown", (event) => {
  if (event.target.closest("input, select, textarea, dialog")) return;
  if (event.key.length === 1) typed = (typed + event.key).slice(-20);
  if (event.key !== "Enter") return;
  const [label] = typed.match(LABEL) ?? [];
  typed = "";
  if (!label) return;
  event.preventDefault();
  search.value = label;
  search.form.submit();
});
