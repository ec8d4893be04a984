// Figs 5, 6 and 8: RO against RBO as Γ grows.
const { html, svg, amount } = require("./dom.js");

const [WIDTH, HEIGHT] = [270, 215];
const FRAME = { left: 54, right: WIDTH - 14, top: 12, bottom: HEIGHT - 38 };
const SHORT = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 6 });
const GAMMA = { title: "Γ (sites that may fail)", value: (plan, gamma) => gamma, whole: true };

const FIGURES = [
  {
    name: "5",
    caption: "Cost and service at each Γ",
    x: { title: "demand served (units)", value: (plan) => plan.served },
    y: { title: "total cost (money)", value: (plan) => plan.total_cost },
  },
  {
    name: "6",
    caption: "Cost per unit served",
    x: GAMMA,
    y: { title: "money per unit served", value: (plan) => plan.unit_service_cost },
    empty: "Nothing is served.",
  },
  {
    name: "8",
    caption: "How full the open sites are",
    x: GAMMA,
    y: { title: "capacity used (%)", value: (plan) => 100 * plan.utilisation },
    empty: "No site with a limit is open.",
  },
];

/** Round ticks that cover `values`, and where a value falls between the pixels `from` and `to`. */
function axis(values, from, to, whole) {
  let [low, high] = [Math.min(...values), Math.max(...values)];
  if (high - low <= 1e-4 * high) [low, high] = [0, high || 1];
  const rough = Math.max((high - low) / (whole ? 8 : 4), whole ? 1 : 0);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((digit) => digit * power >= rough * 0.8);
  const [first, last] = [Math.floor(low / step + 1e-9), Math.ceil(high / step - 1e-9)];
  return {
    ticks: Array.from({ length: last - first + 1 }, (_, k) => (first + k) * step),
    at: (value) => from + ((value / step - first) / (last - first)) * (to - from),
  };
}

function marker(model, x, y) {
  if (model === "rbo") return svg("circle", { class: "mark", cx: x, cy: y, r: 3 });
  return svg("rect", { class: "mark", x: x - 4, y: y - 4, width: 8, height: 8 });
}

const text = (content, x, y, anchor, more = {}) =>
  svg("text", { x, y, "text-anchor": anchor, ...more }, content);

/** Points that coincide share one label. */
function gammaLabels(model, points) {
  const groups = [];
  for (const point of points) {
    const last = groups.at(-1);
    if (last && Math.hypot(last.x - point.x, last.y - point.y) < 3) last.upTo = point.gamma;
    else groups.push({ ...point });
  }
  return groups.map(({ x, y, gamma, upTo }) => {
    const label = upTo === undefined ? `${gamma}` : `${gamma}–${upTo}`;
    if (model === "rbo") return text(label, x + 8, y - 6, "start");
    return text(label, Math.max(x - 9, FRAME.left + 7 * label.length), y + 14, "end");
  });
}

function curve(figure, model, points, current) {
  const path = points.map(({ x, y, gap }) => `${gap ? "M" : "L"}${x},${y}`).join("");
  const marks = points.map(({ x, y, gamma, said }) => {
    const ring = gamma === current ? svg("circle", { class: "ring", cx: x, cy: y, r: 9 }) : null;
    return svg("g", { "data-gamma": gamma }, svg("title", {}, said), ring, marker(model, x, y));
  });
  const labels = figure.x === GAMMA ? [] : gammaLabels(model, points);
  return svg("g", { class: `curve ${model}` }, svg("path", { d: path }), marks, labels);
}

function series(figure, rows, model) {
  const points = rows.map((row) => {
    const [x, y] = [figure.x, figure.y].map((side) => side.value(row[model], row.gamma));
    const where = figure.x === GAMMA ? "" : ` for ${amount(x)} served`;
    const said = `${model.toUpperCase()}, Γ = ${row.gamma}: ${amount(y)}${where}`;
    return { x, y, gamma: row.gamma, said };
  });
  return points
    .map((point, k) => ({ ...point, gap: !Number.isFinite(points[k - 1]?.y) }))
    .filter((point) => Number.isFinite(point.y));
}

function chart(figure, rows, current) {
  const { left, right, top, bottom } = FRAME;
  const both = { ro: series(figure, rows, "ro"), rbo: series(figure, rows, "rbo") };
  const all = [...both.ro, ...both.rbo];
  const described = all.map((point) => point.said).join("; ") || figure.empty;
  const label = `${figure.y.title}. ${described}`;
  const frame = { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": label };
  if (!all.length) return svg("svg", frame, text(figure.empty, WIDTH / 2, HEIGHT / 2, "middle"));

  const xs = figure.x === GAMMA ? rows.map((row) => row.gamma) : all.map((point) => point.x);
  const x = axis(xs, left + (figure.x === GAMMA ? 6 : 20), right, figure.x.whole);
  const y = axis(all.map((point) => point.y), bottom, top);
  const placed = (point) => ({ ...point, x: x.at(point.x), y: y.at(point.y) });
  const upright = { transform: `rotate(-90 11 ${(top + bottom) / 2})` };
  return svg(
    "svg",
    frame,
    y.ticks.map((tick) => [
      svg("line", { class: "grid", x1: left, x2: right, y1: y.at(tick), y2: y.at(tick) }),
      text(SHORT.format(tick), left - 5, y.at(tick) + 4, "end"),
    ]),
    x.ticks.map((tick) => text(SHORT.format(tick), x.at(tick), bottom + 17, "middle")),
    text(figure.x.title, (left + right) / 2, HEIGHT - 4, "middle"),
    text(figure.y.title, 11, (top + bottom) / 2, "middle", upright),
    Object.entries(both).map(([model, points]) => curve(figure, model, points.map(placed), current)),
  );
}

function charts(rows, current) {
  return FIGURES.map((figure) => {
    const caption = html("figcaption", {}, `${figure.caption} (the paper's Fig. ${figure.name})`);
    return html("figure", { "data-figure": figure.name }, chart(figure, rows, current), caption);
  });
}

/** A model's name, after its line and marker. */
function modelName(model) {
  const frame = { class: `curve ${model}`, viewBox: "0 0 34 12", "aria-hidden": true };
  const sample = svg("svg", frame, svg("path", { d: "M0,6H34" }), marker(model, 17, 6));
  return html("b", { class: `name ${model}` }, sample, model.toUpperCase());
}

module.exports = { charts, modelName };
