// How safe unsent tests are in this browser, in words that promise no more than the browser does.

const isInstalled = () =>
  matchMedia("(display-mode: standalone)").matches || ("standalone" in navigator && navigator.standalone === true);

/** Every browser on an iPhone or iPad is Safari underneath, and has its seven-day rule. */
const clearsAfterSevenDays = () => navigator.vendor.startsWith("Apple") && !isInstalled();

function canStore() {
  try {
    localStorage.setItem("geolab.probe", "1");
    localStorage.removeItem("geolab.probe");
    return true;
  } catch {
    return false;
  }
}

/**
 * Ask the browser to keep unsent tests, and say in `note` how they stand.
 * @param {HTMLElement} note
 */
export async function tellSafety(note) {
  /**
   * @param {string} style
   * @param {string} words
   */
  const say = (style, words) => {
    note.className = style;
    note.textContent = words;
  };
  if (!canStore()) return say("notice error", "This browser cannot keep tests. Write the readings down.");
  if (clearsAfterSevenDays()) {
    say(
      "notice warning",
      "This browser deletes unsent tests if you use it on seven days without opening GeoLab. " +
        "Add this page to the Home Screen, and record there.",
    );
  } else {
    say("notice warning", "This browser may delete unsent tests. Send them soon, or save them as a file.");
  }
  // Firefox asks the user, who may never answer, so the cautious words come first.
  const promised = await navigator.storage?.persist?.().catch(() => false);
  if (promised && !clearsAfterSevenDays()) {
    say("muted", "This browser has agreed to keep unsent tests, unless its site data are cleared.");
  }
}
