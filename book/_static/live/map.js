// A network and one plan for it. Sites are buttons above the picture, so that they take focus.
const { html, svg, amount } = require("./dom.js");
const { planar } = require("./draws.js");

const WIDTH = 400;
const LARGEST_RADIUS = 8.5;
const KEY_STEP = 0.02; // of the map's width
const TAP_SLACK = 4; // pixels that a pointer may wander before it drags
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

function projection({ low, high, aspect }) {
  const [across, up] = [high[0] - low[0], high[1] - low[1]];
  const height = WIDTH * Math.min(1.6, (aspect * up) / across);
  const decimals = Math.min(20, Math.max(0, 3 - Math.floor(Math.log10(across))));
  const inside = (value, axis) => Math.min(high[axis], Math.max(low[axis], value));
  return {
    height,
    toPicture: ([x, y]) => [((x - low[0]) / across) * WIDTH, ((high[1] - y) / up) * height],
    fromPicture: ([x, y]) =>
      [low[0] + (x / WIDTH) * across, high[1] - (y / height) * up].map((value, axis) =>
        inside(Number(value.toFixed(decimals)), axis),
      ),
  };
}

const brief = (values) => values.map((value) => Math.round(10 * value) / 10);

function circles(centres, radii) {
  const circle = (centre, r) =>
    r ? `M${brief(centre)}m${-r},0a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0` : "";
  return brief(radii).map((radius, i) => circle(centres[i], radius)).join("");
}

const square = ([x, y], reach) => [x - reach, y - reach, x + reach, y + reach];

/** For each name, the side of its site on which it covers least. Sizes are estimates. */
function labelSides(points, names, customerBoxes, height) {
  const taken = [...points.map((point) => square(point, 10)), ...customerBoxes];
  const area = (box) => Math.max(0, box[2] - box[0]) * Math.max(0, box[3] - box[1]);
  const shared = (a, b) => area(a.map((edge, k) => (k < 2 ? Math.max : Math.min)(edge, b[k])));
  return points.map(([x, y], j) => {
    const width = Math.min(110, 7.5 * names[j].length);
    const options = Object.entries({
      above: [x - width / 2, y - 25, x + width / 2, y - 10],
      below: [x - width / 2, y + 10, x + width / 2, y + 25],
      after: [x + 11, y - 8, x + 11 + width, y + 8],
      ahead: [x - 11 - width, y - 8, x - 11, y + 8],
    }).map(([side, box]) => {
      const outside = area(box) - shared(box, [0, 0, WIDTH, height]);
      const hidden = taken.reduce((total, other) => total + shared(box, other), 2 * outside);
      return { side, box, hidden: Math.round(hidden) };
    });
    const [best] = options.sort((a, b) => a.hidden - b.hidden);
    taken.push(best.box);
    return best.side;
  });
}

class NetworkMap {
  /** `onMove(j, [x, y])` follows a drag or an arrow key, and `onPress(j)` a tap or Enter. */
  constructor(title, { onMove, onPress }) {
    Object.assign(this, { onMove, onPress, buttons: [] });
    // A layer is one path, not an element for each point: styling many elements is slow.
    for (const name of ["borders", "customers", "unmet"]) this[name] = svg("path", { class: name });
    this.flows = svg("g", { class: "flows" });
    this.picture = svg(
      "svg",
      { "aria-hidden": true, onpointermove: (event) => this.nameCustomerUnder(event) },
      [this.borders, this.flows, this.customers, this.unmet],
    );
    this.element = html("div", { class: "map", role: "group", "aria-label": title }, this.picture);
  }

  /** Show the sites where they now are. The plan follows when it is solved. */
  update(network, base) {
    this.network = network;
    if (base !== this.base) this.build(base);
    const { toPicture, height } = this.projection;
    const points = network.sites.map(toPicture);
    const sides = labelSides(points, network.siteNames, this.customerBoxes, height);
    this.buttons.forEach((button, j) => {
      button.style.left = `${(100 * points[j][0]) / WIDTH}%`;
      button.style.top = `${(100 * points[j][1]) / height}%`;
      button.dataset.side = sides[j];
    });
  }

  build(base) {
    if (base.view !== this.base?.view) this.drawBorders(base.view);
    this.base = base;
    const largest = Math.max(...base.d) || 1;
    const radius = LARGEST_RADIUS * Math.min(1, (60 / base.d.length) ** 0.3);
    this.points = base.customers.map(this.projection.toPicture);
    this.shares = base.d.map((demand) => demand / largest);
    this.radii = this.shares.map((share) => Math.max(1, radius * Math.sqrt(share)));
    const crowded = base.d.length > 100; // then no label can avoid the customers
    this.customerBoxes = crowded ? [] : this.points.map((at, i) => square(at, 0.7 * this.radii[i]));
    this.customers.setAttribute("d", circles(this.points, this.radii));
    this.unmet.removeAttribute("d");
    this.flows.replaceChildren();
    this.buttons.forEach((button) => button.remove());
    this.buttons = base.siteNames.map((name, j) => this.siteButton(name, j));
    this.element.append(...this.buttons);
    this.element.classList.toggle("movable", Boolean(base.tariff));
  }

  drawBorders(view) {
    this.projection = projection(view);
    const points = (line) => line.map((at) => brief(this.projection.toPicture(at))).join("L");
    this.borders.setAttribute("d", view.borders.map((line) => `M${points(line)}`).join(""));
    this.picture.setAttribute("viewBox", `0 0 ${WIDTH} ${this.projection.height}`);
  }

  nameCustomerUnder(event) {
    const box = this.picture.getBoundingClientRect();
    const scale = WIDTH / box.width;
    const pointer = [(event.clientX - box.x) * scale, (event.clientY - box.y) * scale];
    const i = this.points.findIndex((at, k) => planar(at, pointer) < this.radii[k] + 2);
    const { customerNames, d } = this.base;
    this.element.title = i < 0 ? "" : `${customerNames[i]}: demand ${amount(d[i])}`;
  }

  siteButton(name, j) {
    const attributes = { type: "button", class: "site", title: name };
    const button = html("button", attributes, html("i"), html("span", {}, name));
    const here = () => this.projection.toPicture(this.network.sites[j]);
    const moveBy = (from, shift) =>
      this.onMove(j, this.projection.fromPicture(from.map((value, axis) => value + shift[axis])));
    let grip = null;

    button.addEventListener("pointerdown", (event) => {
      if (event.button) return;
      grip = { from: here(), x: event.clientX, y: event.clientY, dragged: false };
      button.setPointerCapture(event.pointerId);
    });
    button.addEventListener("pointermove", (event) => {
      if (!this.base.tariff || !grip || !button.hasPointerCapture(event.pointerId)) return;
      const shift = [event.clientX - grip.x, event.clientY - grip.y];
      grip.dragged ||= Math.hypot(...shift) > TAP_SLACK;
      const scale = WIDTH / this.element.clientWidth;
      if (grip.dragged) moveBy(grip.from, [shift[0] * scale, shift[1] * scale]);
    });
    button.addEventListener("click", (event) => {
      const byKeyboard = event.detail === 0;
      if (byKeyboard || !grip?.dragged) this.onPress?.(j);
    });
    button.addEventListener("keydown", (event) => {
      if (!this.base.tariff || !ARROWS[event.key] || event.altKey) return;
      event.preventDefault();
      const step = KEY_STEP * WIDTH * (event.shiftKey ? 5 : 1);
      moveBy(here(), ARROWS[event.key].map((direction) => direction * step));
    });
    return button;
  }

  show(plan, network) {
    const sites = network.sites.map(this.projection.toPicture);
    const strokes = { paying: {}, losing: {} }; // one path for each kind and width
    for (const [i, j, amount] of plan.flows) {
      const width = 0.75 + Math.round((5 * this.shares[i] * amount) / network.d[i]) / 2;
      const ofKind = network.c[i][j] > network.rho[i] ? strokes.losing : strokes.paying;
      ofKind[width] = `${ofKind[width] ?? ""}M${brief(sites[j])}L${brief(this.points[i])}`;
    }
    const paths = Object.entries(strokes).flatMap(([kind, ofKind]) =>
      Object.entries(ofKind).map(([width, d]) =>
        svg("path", { d, class: kind, "stroke-width": width }),
      ),
    );
    this.flows.replaceChildren(...paths);
    const unmet = plan.unmet_by_customer.map((amount, i) => amount / (network.d[i] || 1));
    const radii = unmet.map((share, i) => this.radii[i] * Math.sqrt(share));
    this.unmet.setAttribute("d", circles(this.points, radii));
    this.buttons.forEach((button, j) => {
      const open = plan.open.includes(j);
      const state = plan.disrupted.includes(j) ? "failed" : open ? "open" : "closed";
      const advice = this.base.tariff ? ". Arrow keys move it." : "";
      button.dataset.state = state;
      button.setAttribute("aria-label", `${network.siteNames[j]}, ${state}${advice}`);
      if (this.onPress) button.setAttribute("aria-pressed", open);
    });
  }
}

function mapKey() {
  const entries = {
    open: "open site",
    closed: "unopened",
    failed: "failed",
    customer: "customer, sized by demand",
    unmet: "not served",
    flow: "shipment",
    losing: "shipment that costs more than the penalty",
  };
  const items = Object.entries(entries).map(([state, text]) =>
    html("span", { "data-state": state }, html("i"), text),
  );
  return html("div", { class: "key" }, items);
}

module.exports = { NetworkMap, mapKey };
