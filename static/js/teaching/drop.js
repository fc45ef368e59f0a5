// A file input that fills its box, so that files can be dropped anywhere on it, and that says what it holds.
import { count } from "../worksheet/dom.js";

for (const box of document.querySelectorAll(".drop")) {
  const input = /** @type {HTMLInputElement} */ (box.querySelector("input"));
  const chosen = /** @type {HTMLElement} */ (box.querySelector("output"));
  const show = () => {
    const files = [...(input.files ?? [])];
    const megabytes = files.reduce((sum, file) => sum + file.size, 0) / 2 ** 20;
    const { mostFiles, mostMb } = input.dataset;
    let fault = "";
    if (files.length > Number(mostFiles)) fault = `Choose at most ${mostFiles} files, or put them in a ZIP.`;
    if (megabytes > Number(mostMb))
      fault = `This is ${Math.ceil(megabytes)} MB, and at most ${mostMb} MB can be sent at once.`;
    input.setCustomValidity(fault);
    chosen.textContent = fault || (files.length > 1 ? count(files.length, "file", "files") : (files[0]?.name ?? ""));
  };
  input.addEventListener("change", show);
  input.addEventListener("dragenter", () => box.classList.add("is-over"));
  for (const event of ["dragleave", "drop"]) input.addEventListener(event, () => box.classList.remove("is-over"));
  show();
}
