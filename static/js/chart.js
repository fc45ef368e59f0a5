// Draws a chart described by `Chart.as_json()`. Plotly is fetched only when there is something to draw.
// Any element with data-chart="ID" is drawn from the json_script of that id.

const PALETTE = ["#2f7fc1", "#d9822b", "#3a9e6e", "#a463c7", "#c9506b", "#8a8f2a", "#2aa3a8", "#8a6f5a"];
const SYMBOLS = { open: "circle-open", triangle: "triangle-up", cross: "x" };
const CROWD = 100; // series, past which lines are thinner and points smaller
const LONGEST_NAME = 40;
const DAY_MS = 86400000;
const DATE_TICKS = [{ dtickrange: [null, DAY_MS - 1], value: "%-d %b %H:%M" }, { dtickrange: [DAY_MS, 27 * DAY_MS], value: "%-d %b\n%Y" }, { dtickrange: [28 * DAY_MS, null], value: "%b %Y" }];
const darkScheme = matchMedia("(prefers-color-scheme: dark)");
const drawn = new Map();
let plotly;

function loadPlotly() {
  plotly ??= new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = document.querySelector("[data-plotly]").dataset.plotly;
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      plotly = undefined;
      reject(new Error("The chart could not be loaded."));
    };
    document.head.append(script);
  });
  return plotly;
}

// Plotly reads tags and %{…} templates in its labels.
const text = (words) => String(words).replace(/[&<>%]/g, (mark) => `&#${mark.charCodeAt(0)};`);

function colours(element) {
  const style = getComputedStyle(element);
  const dark = style.color.match(/[\d.]+/g).slice(0, 3).reduce((sum, part) => sum + Number(part), 0) > 450;
  const pick = (light, night) => (dark ? night : light);
  return {
    font: style.fontFamily,
    ink: style.color,
    grid: pick("#e3e7eb", "#333c46"),
    band: pick("rgba(90,110,130,0.07)", "rgba(200,215,230,0.06)"),
    result: style.getPropertyValue("--accent").trim() || pick("#0f6674", "#5cc3d1"),
    reference: pick("#6b7682", "#9aa6b2"),
    limit: pick("#b4532a", "#f0956b"),
    pass: pick("#23794a", "#62c78f"),
    fail: pick("#b42335", "#ff8591"),
  };
}

const place = (axis, value) => (axis.dates ? new Date(value * DAY_MS).toISOString() : value);
// Ranges and annotations, unlike traces and shapes, take the logarithm on a log axis.
const scaled = (axis, value) => (axis.log ? Math.log10(value) : place(axis, value));

function rangeOf(chart, key) {
  const axis = chart[key];
  const values = [...chart.series.filter((each) => !each.guide).flatMap((each) => each[key]), ...chart.marks.filter((mark) => mark.draw !== "label").map((mark) => mark[key])]
    .filter((value) => Number.isFinite(value) && (!axis.log || value > 0))
    .map((value) => (axis.log ? Math.log10(value) : value));
  if (!values.length && (axis.low == null || axis.high == null)) return undefined;
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  const most = values.reduce((a, b) => Math.max(a, b), -Infinity);
  const margin = (most - least) * 0.12 || (axis.dates ? 1 : Math.abs(most) * 0.05 || 1);
  const end = (given, fitted) => (given != null ? scaled(axis, given) : axis.log ? fitted : place(axis, fitted));
  const range = [end(axis.low, least - margin), end(axis.high, most + margin)];
  return axis.reverse ? range.reverse() : range;
}

const ticks = (pairs) => ({ tickvals: pairs.map(([value]) => value), ticktext: pairs.map(([, name]) => text(name)) });

// Listed, because beside named ticks Plotly spaces the minor lines of a log axis evenly.
const LOG_LINES = Array.from({ length: 20 }, (_, index) => index - 15).flatMap((power) => [2, 3, 4, 5, 6, 7, 8, 9].map((digit) => digit * 10 ** power));

// A short log axis may hold no power of ten, so it names the values between. Plotly's own ticks would write 50 as "5".
function logTicks(range = [0, 2]) {
  const [low, high] = [Math.min(...range), Math.max(...range)];
  if (high - low >= 1.2) return { dtick: 1 };
  const digits = high - low < 0.6 ? [1, 2, 3, 4, 5, 6, 7, 8, 9] : [1, 2, 5];
  const values = [0, 1, 2].flatMap((power) => digits.map((digit) => Number(`${digit}e${Math.floor(low) + power}`)));
  return ticks(values.map((value) => [value, value]));
}

function axisOf(chart, key, colour) {
  const axis = chart[key];
  return {
    title: { text: text(axis.title), standoff: 8 },
    type: axis.log ? "log" : axis.dates ? "date" : "linear",
    range: rangeOf(chart, key),
    gridcolor: colour.grid,
    linecolor: colour.reference,
    minor: axis.log ? { showgrid: true, tickmode: "array", tickvals: LOG_LINES, gridcolor: colour.grid } : {},
    showline: true,
    mirror: true,
    zeroline: false,
    automargin: true,
    exponentformat: "none",
    hoverformat: axis.dates ? "%-d %b %Y" : axis.log && axis.low > 0 && axis.low < 1e-4 ? ".2~e" : ".4~r",
    ...(axis.dates ? { tickformatstops: DATE_TICKS } : {}),
    ...(axis.to_scale ? { scaleanchor: "x" } : {}),
    // Equal scales widen one of the axes, which must keep a low end that it fixes.
    ...(chart.y.to_scale && axis.low != null ? { constraintoward: key === "x" ? "left" : "bottom" } : {}),
    ...(axis.ticks.length ? ticks(axis.ticks) : axis.log ? logTicks(rangeOf(chart, key)) : {}),
  };
}

// Plotly's time goes by the number of traces, so series that look alike become one, with gaps between them.
function merged(chart) {
  const alike = new Map();
  chart.series.forEach((series, index) => {
    const look = [series.name, series.role, series.draw, series.symbol, series.dash, series.provisional];
    const key = series.name && series.draw !== "area" ? JSON.stringify(look) : index;
    if (!alike.has(key)) alike.set(key, { ...series, x: [], y: [], notes: [], links: [], count: 0 });
    const all = alike.get(key);
    if (all.count++) for (const list of [all.x, all.y, all.notes, all.links]) list.push(null);
    series.x.forEach((value, at) => {
      all.x.push(place(chart.x, value));
      all.y.push(place(chart.y, series.y[at]));
      all.notes.push(text(series.notes[at] ?? "").replaceAll("\n", "<br>"));
      all.links.push(series.link || series.links[at] || null);
    });
  });
  return [...alike.values()];
}

function tracesOf(chart, colour) {
  const all = merged(chart);
  const crowded = chart.series.length > CROWD;
  const linked = all.some((series) => series.links.some(Boolean)); // then a guide must not take a click
  let others = 0;
  const inLegend = (name) => all.find((each) => each.name === name && !each.provisional) ?? all.find((each) => each.name === name);
  return all.map((series) => {
    const color = series.role === "other" ? PALETTE[(series.hue ?? others++) % PALETTE.length] : colour[series.role];
    const area = series.draw === "area";
    const symbol = SYMBOLS[series.symbol] ?? series.symbol;
    const thin = area || (crowded && series.count > 1);
    return {
      type: "scatter",
      name: text(series.name.length > LONGEST_NAME ? `${series.name.slice(0, LONGEST_NAME / 2)}…${series.name.slice(-LONGEST_NAME / 2)}` : series.name),
      legendgroup: series.name,
      showlegend: Boolean(series.name) && inLegend(series.name) === series,
      x: series.x,
      y: series.y,
      mode: { points: "markers", both: "lines+markers" }[series.draw] ?? "lines",
      line: { color, dash: series.provisional ? "dot" : series.dash, width: thin ? 1 : series.role === "result" ? 2.2 : 1.4 },
      marker: { color, size: crowded ? 6 : 8, symbol: series.provisional ? `${symbol}-open` : symbol },
      opacity: area ? 0.18 : thin ? (series.guide ? 0.3 : 0.75) : 1,
      text: series.notes,
      customdata: series.links,
      hoverinfo: area || (linked && series.guide) ? "skip" : series.notes.some(Boolean) ? "x+y+text" : "x+y",
      ...(area ? { fill: "toself", fillcolor: color } : {}),
    };
  });
}

/** Return how to anchor a label above a mark, so that it leans away from a line that climbs past it. */
function clearSide(chart, mark) {
  if (chart.y.reverse && chart.series[0]?.y[0] < mark.y) return "left"; // a settlement comes down from the left
  const line = chart.series.find((each) => each.role === "result" && each.draw === "line");
  if (line?.y[0] > mark.y) return "left";
  return line?.y.at(-1) > mark.y ? "right" : "center";
}

function decorate(chart, layout, colour) {
  const note = (label, where) => label && layout.annotations.push({ text: text(label), showarrow: false, ...where });
  const line = (color, ends) => layout.shapes.push({ type: "line", line: { color, width: 1, dash: "dot" }, ...ends });
  const shown = layout.xaxis.range?.slice().sort((a, b) => a - b);
  chart.bands.forEach((band, index) => {
    const fillcolor = index % 2 ? "rgba(0,0,0,0)" : colour.band;
    layout.shapes.push({ type: "rect", layer: "below", yref: "paper", x0: band.low, x1: band.high, y0: 0, y1: 1, fillcolor, line: { width: 0 } });
    const low = Math.max(scaled(chart.x, band.low), shown?.[0] ?? -Infinity);
    const high = Math.min(scaled(chart.x, band.high), shown?.[1] ?? Infinity);
    if (low < high) note(band.label, { x: (low + high) / 2, yref: "paper", y: 0, yanchor: "bottom", font: { size: 10, color: colour.reference } });
  });
  for (const mark of chart.marks) {
    const color = colour[mark.role] ?? colour.reference;
    const [x, y, font] = [mark.x == null ? null : place(chart.x, mark.x), mark.y, { color }];
    const at = { x: x == null ? 1 : scaled(chart.x, mark.x), y: y == null ? 1 : scaled(chart.y, y), font };
    if (mark.draw === "label") note(mark.label, { ...at, font: { color, size: 10 } });
    else if (mark.draw === "rule" && x != null) {
      line(color, { x0: x, x1: x, yref: "paper", y0: 0, y1: 1 });
      note(mark.label, { ...at, yref: "paper", y: 1, yanchor: "top", xanchor: "left" });
    } else if (mark.draw === "rule") {
      line(color, { y0: y, y1: y, xref: "paper", x0: 0, x1: 1 });
      note(mark.label, { ...at, xref: "paper", yanchor: "bottom", xanchor: "right" });
    } else {
      const start = (key) => (chart[key].log ? 10 ** layout[`${key}axis`].range[0] : layout[`${key}axis`].range[0]);
      line(color, { x0: x, x1: x, y0: start("y"), y1: y });
      line(color, { x0: start("x"), x1: x, y0: y, y1: y });
      note("◆", { ...at, font: { color, size: 15 } });
      note(mark.label, { ...at, ...(mark.role === "result" ? { yanchor: "bottom", yshift: 8, xanchor: clearSide(chart, mark) } : { xanchor: "left", xshift: 8 }) });
    }
  }
}

function figureOf(chart, colour) {
  const data = tracesOf(chart, colour);
  const layout = {
    font: { family: colour.font, color: colour.ink, size: 12 },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    margin: { l: 52, r: 12, t: 12, b: 44 },
    xaxis: axisOf(chart, "x", colour),
    yaxis: axisOf(chart, "y", colour),
    legend: { orientation: "h", yref: "container", y: 0, yanchor: "bottom", tracegroupgap: 0, traceorder: "normal", font: { size: 11 } },
    modebar: { bgcolor: "rgba(0,0,0,0)", color: colour.reference, activecolor: colour.ink },
    hovermode: "closest",
    // On a touch screen a drag must scroll the page.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
    shapes: [],
    annotations: [],
  };
  if (chart.x.names.length) {
    const far = { overlaying: "x", matches: "x", side: "top", showgrid: false, automargin: true, tickangle: -60, tickfont: { size: 9 } };
    layout.xaxis2 = { ...far, type: layout.xaxis.type, range: layout.xaxis.range, ...ticks(chart.x.names) };
    data.push({ type: "scatter", x: [], y: [], xaxis: "x2", showlegend: false }); // an axis with no trace is not drawn
  }
  decorate(chart, layout, colour);
  return { data, layout };
}

/** Each time that its room changes, Plotly widens one of two equal scales and narrows neither. So they start afresh. */
async function tighten(element) {
  const chart = drawn.get(element);
  if (!chart?.y.to_scale) return;
  const [x, y] = [rangeOf(chart, "x"), rangeOf(chart, "y")];
  if (x && y) await window.Plotly.relayout(element, { "xaxis.range": x, "yaxis.range": y });
}

function follow(event) {
  const link = event.points[0]?.customdata;
  if (link && new URL(link, location.href).origin === location.origin) location.assign(link);
}

/** Draw or redraw `chart` in `element`, which is 360 px high unless its style says otherwise. */
export async function drawChart(element, chart) {
  drawn.set(element, chart);
  element.setAttribute("role", "figure");
  element.setAttribute("aria-label", `${chart.title}: ${chart.y.title} against ${chart.x.title}`);
  if (!element.clientHeight) element.style.height = "360px";
  let Plotly;
  try {
    Plotly = await loadPlotly();
  } catch (error) {
    element.textContent = error.message;
    return;
  }
  if (drawn.get(element) !== chart || !element.isConnected) return; // as when a dialog closed while Plotly loaded
  const first = !element.data;
  if (first) element.replaceChildren();
  const config = { responsive: true, displaylogo: false, modeBarButtons: [["toImage", "resetScale2d"]], toImageButtonOptions: { filename: chart.title, scale: 2 } };
  await Plotly.react(element, { ...figureOf(chart, colours(element)), config });
  await tighten(element);
  if (!first) return;
  element.on("plotly_click", follow);
  const point = (cursor) => element.querySelector(".nsewdrag").style.setProperty("cursor", cursor);
  element.on("plotly_hover", (event) => point(event.points[0]?.customdata ? "pointer" : ""));
  element.on("plotly_unhover", () => point(""));
}

/** Plotly follows the window's size by itself, but not that of its own element. */
export async function fitChart(element) {
  const width = element.querySelector(".main-svg")?.clientWidth;
  if (!element.clientWidth || !width || Math.abs(width - element.clientWidth) <= 1) return;
  await window.Plotly.Plots.resize(element);
  await tighten(element);
}

function drawDescribed(element) {
  if (element.isConnected && !drawn.has(element)) drawChart(element, JSON.parse(document.getElementById(element.dataset.chart).textContent));
}

const nearing = new IntersectionObserver((seen) => seen.forEach(({ isIntersecting, target }) => isIntersecting && drawDescribed(target)), { rootMargin: "300px" });

/** Those marked data-later wait until they are nearly in sight, as a test may have dozens. */
export function drawCharts(root = document) {
  nearing.disconnect();
  for (const element of root.querySelectorAll("[data-chart]")) {
    if ("later" in element.dataset) nearing.observe(element);
    else drawDescribed(element);
  }
}

function redraw() {
  for (const [element, chart] of drawn) element.isConnected ? drawChart(element, chart) : drawn.delete(element);
}

darkScheme.addEventListener("change", redraw);
document.addEventListener("htmx:afterSettle", () => drawCharts());
drawCharts();
