// A page to print: its choices apply at once.
const form = document.querySelector("form.choices");
form.addEventListener("change", () => form.submit());
form.querySelector("[data-print]").addEventListener("click", () => print());
