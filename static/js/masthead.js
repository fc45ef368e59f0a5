// The menu closes as menus do, and a label can be scanned without first clicking the search box.
const menu = document.querySelector(".menu");
const search = document.querySelector(".find input");
const LABEL = /S\d\d[^\dA-Z]\d{5,}$/i;
let typed = "";

addEventListener("click", (event) => menu.contains(event.target) || (menu.open = false));
addEventListener("keydown", (event) => {
  if (event.key === "Escape" && menu.open) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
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
