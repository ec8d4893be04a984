// Building elements and writing numbers. Text only ever becomes a text node, never markup.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else element.setAttribute(name, value);
  }
  element.append(...children.flat(2).filter((child) => child !== null));
  return element;
}

const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const button = (text, onclick) => html("button", { type: "button", class: "act", onclick }, text);

const AS_PYTHON = { roundingMode: "halfEven" };
const THREE_DIGITS = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3, ...AS_PYTHON });
const NOISE = 1e-7; // what is left of zero after rounding errors
const formats = new Map(); // making one costs far more than using it

function number(value, digits = 2) {
  if (!Number.isFinite(value)) return "–";
  if (!formats.has(digits)) {
    const options = { minimumFractionDigits: digits, maximumFractionDigits: digits };
    formats.set(digits, new Intl.NumberFormat("en-US", { ...options, ...AS_PYTHON }));
  }
  return formats.get(digits).format(value).replace("-", "−");
}

/** Money or goods, as exactly as a reader cares: whole units, or three digits of a small amount. */
function amount(value) {
  const size = Math.abs(value);
  if (size < NOISE) return "0";
  return size < 100 ? THREE_DIGITS.format(value).replace("-", "−") : number(value, 0);
}

function signed(value, write = amount) {
  const size = write(Math.abs(value));
  return /[1-9]/.test(size) ? (value > 0 ? "+" : "−") + size : "0";
}

/** In whole per cent, or to two digits of a small share. */
function percent(share) {
  if (!Number.isFinite(share)) return "–";
  return `${share < 0.1 ? amount(Number((100 * share).toPrecision(2))) : number(100 * share, 0)}%`;
}

const counted = (count, noun) => `${number(count, 0)} ${noun}${count === 1 ? "" : "s"}`;

function siteList(network, sites) {
  const names = sites.map((j) => network.siteNames[j]);
  return names.join(", ") || "none";
}

/** A table whose first column names the rows. A cell is [attributes, content]. */
function table(className, heads, rows) {
  const head = heads.map((text) => (text ? html("th", { scope: "col" }, text) : html("td")));
  const body = rows.map(([title, ...cells]) =>
    html("tr", {}, html("th", { scope: "row" }, title), cells.map((cell) => html("td", ...cell))),
  );
  const parts = [html("thead", {}, html("tr", {}, head)), html("tbody", {}, body)];
  return html("table", { class: className }, parts);
}

module.exports = { html, svg, button, table, number, amount, signed, percent, counted, siteList };
