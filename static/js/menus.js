// A <details class="menu"> behaves as menus do: it stays on the screen, and closes on Escape, on a click elsewhere and once used.
const MARGIN_PX = 8;

/** @returns {HTMLDetailsElement[]} */
function openMenus() {
  return [...document.querySelectorAll("details")].filter((details) => details.matches(".menu[open]"));
}

/** @param {HTMLDetailsElement} menu */
function closeAndRefocus(menu) {
  menu.open = false;
  menu.querySelector("summary")?.focus();
}

/** A menu hangs leftwards from its button, which on a phone may stand near the left edge. @param {Element} menu */
function keepOnScreen(menu) {
  const card = menu.querySelector(":scope > .card");
  if (!(card instanceof HTMLElement)) return;
  card.style.translate = "";
  const hidden = MARGIN_PX - card.getBoundingClientRect().left;
  if (hidden > 0) card.style.translate = `${hidden}px`;
}

// This runs before the item's own handler, so that a dialog which the item opens gives the focus back to the menu's button.
addEventListener(
  "click",
  ({ target }) => {
    if (!(target instanceof Element)) return;
    for (const menu of openMenus()) {
      if (!menu.contains(target)) menu.open = false;
      else if (target.closest("nav button")?.getAttribute("type") === "button") closeAndRefocus(menu);
    }
  },
  { capture: true },
);

addEventListener("keydown", (event) => {
  if (event.key === "Escape") openMenus().forEach(closeAndRefocus);
});

addEventListener("toggle", () => openMenus().forEach(keepOnScreen), { capture: true });
