/** Make an element. Children that are strings stay text, whatever they hold. */
export function el(tag, attributes = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = document.createElement(name);
  if (classes.length) element.classList.add(...classes);
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(key, value);
    else if (value != null && value !== false) element.setAttribute(key, value === true ? "" : value);
  }
  element.append(...children.flat(Infinity).filter(Boolean));
  return element;
}

/** Replacing text with the same text would still have the page laid out and painted. */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** As `replaceChildren`, but a child that stays is not taken out, and so keeps its layout. */
export function setChildren(parent, children) {
  for (const old of [...parent.children]) if (!children.includes(old)) old.remove();
  children.forEach((child, at) => parent.children[at] === child || parent.insertBefore(child, parent.children[at] ?? null));
}

export const button = (label, click, style = "") => el(`button.button${style}`, { type: "button", click }, label);

export const pageData = (id) => JSON.parse(document.getElementById(id).textContent);

export const count = (number, one, many) => `${number} ${number === 1 ? one : many}`;

// crypto.randomUUID exists only under HTTPS, which a laboratory's own network may lack.
export const randomId = () => "xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx".replace(/x/g, () => (crypto.getRandomValues(new Uint8Array(1))[0] % 16).toString(16));

/** Show a modal form. `confirm` may throw to keep it open with the reason. */
export function ask({ title, body, action, confirm, cancel = "Cancel" }) {
  const problem = el("p.ws-note.is-error", { role: "alert" });
  const submit = async (event) => {
    event.preventDefault();
    try {
      if ((await confirm(new FormData(event.target))) !== false) dialog.close();
      problem.textContent = "";
    } catch (error) {
      problem.textContent = error.message;
    }
  };
  const buttons = el("div.ws-buttons", {}, el("button.button.primary", {}, action), cancel && button(cancel, () => dialog.close()));
  const dialog = el("dialog.ws-dialog", { "aria-label": title, close: () => dialog.remove() }, el("form", { submit }, el("h2", {}, title), body, problem, buttons));
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}
