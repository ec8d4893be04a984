// The choice of network, and the four sliders.
const { html, button, amount, percent, counted } = require("./dom.js");
const { routeCosts, mean } = require("./network.js");
const { siteCount, mostCustomers, MOST } = require("./state.js");

/** A box that passes on only what is valid, and otherwise says why not. */
function numberBox(name, attributes, onValue) {
  const box = html("input", { type: "number", name, required: "", min: 0, ...attributes });
  box.addEventListener("change", () => box.reportValidity() && onValue(box.valueAsNumber));
  let shown;
  box.addEventListener("blur", () => box.validity.valid || (box.value = shown));
  function show(value) {
    // An answer may arrive while the reader is typing.
    if (value !== shown) box.value = shown = value;
  }
  return { box, show };
}

function networkPicker(setup, change) {
  const { limits } = setup;
  let state;
  function pick(fields) {
    const next = { ...state, ...fields };
    const customers = Math.min(next.customers, mostCustomers(next.sites, setup));
    const gamma = Math.min(next.gamma, siteCount(next, setup));
    const penalty = next.network === state.network ? state.penalty : null; // its unit may differ
    change({ ...fields, customers, gamma, penalty, moved: {}, design: 0 });
  }
  const fields = [
    ["seed", "Map no.", { max: limits.seed }],
    ["sites", "Sites", { min: 1, max: limits.sites }],
    ["customers", "Customers", { min: 1 }],
  ].map(([name, title, range]) => ({
    name,
    title,
    ...numberBox(name, range, (value) => pick({ [name]: value })),
  }));
  const ofDraw = html(
    "div",
    { class: "line" },
    fields.map(({ title, box }) => html("label", {}, title, box)),
    button("Next map", () => pick({ seed: (state.seed + 1) % (limits.seed + 1) })),
  );
  const source = html(
    "select",
    { name: "network", onchange: () => pick({ network: source.value }) },
    html("option", { value: "own" }, "the notebook's"),
    html("option", { value: "draw" }, "a random one"),
  );
  const choice = setup.own ? html("label", {}, "Network", source) : null;
  return {
    element: html("div", { class: "line picker" }, choice, ofDraw),
    update(now) {
      state = now;
      source.value = state.network;
      ofDraw.hidden = state.network === "own";
      fields.at(-1).box.max = mostCustomers(state.sites, setup);
      for (const field of fields) field.show(state[field.name]);
    },
  };
}

function slider(name, title, change) {
  const set = (value) => change({ [name]: value });
  const range = html("input", { type: "range", name, min: 0, "aria-label": title });
  range.addEventListener("input", () => set(range.valueAsNumber));
  const { box, show } = numberBox(`${name}-value`, { step: name === "gamma" ? 1 : "any" }, set);
  const hint = html("span", { class: "hint" });
  return {
    element: html("div", { class: "slider" }, html("label", {}, title, box), range, hint),
    update({ value, end, step, note, disabled = false }) {
      Object.assign(range, { max: end, step, disabled });
      Object.assign(box, { max: MOST[name] ?? end, disabled });
      range.value = value;
      range.setAttribute("aria-valuetext", `${value}: ${note}`);
      show(value);
      hint.textContent = note;
    },
  };
}

/** The penalty slider runs in round steps to beyond the dearest route. */
function penaltyScale(base) {
  const reach = Math.max(1.25 * (routeCosts(base).at(-1) ?? 0), 2 * mean(base.rho)) || 1;
  const power = Math.floor(Math.log10(reach / 60));
  const step = [5, 2, 1].map((digit) => Number(`${digit}e${power}`)).find((s) => s <= reach / 59);
  return { step, end: Math.min(MOST.penalty, Math.ceil(reach / step) * step) };
}

function penaltyNote({ c, rho }) {
  const losing = c.flatMap((row, i) => row.filter((cost) => cost !== null && cost > rho[i]));
  const routes = c.flat().filter((cost) => cost !== null);
  const varies = rho.some((value) => value !== rho[0]);
  const share = percent(losing.length / routes.length || 0);
  return `${varies ? "on average, " : ""}per unit not served; ${share} of routes cost more`;
}

function capacityNote({ K, d }) {
  if (K.includes(null)) return `${K.every((k) => k === null) ? "all" : "some"} sites are unlimited`;
  const share = (mean(K) * K.length) / (mean(d) * d.length);
  return `all sites together can meet ${percent(share)} of demand`;
}

function sliders(change) {
  const gamma = slider("gamma", "Failures Γ", change);
  const penalty = slider("penalty", "Penalty ρ", change);
  const capacity = slider("capacity", "Capacity ×", change);
  const fixed = slider("fixed", "Fixed cost ×", change);
  const all = [gamma, penalty, capacity, fixed].map((part) => part.element);
  return {
    element: html("div", { class: "sliders" }, all),
    update(state, network, base) {
      const sites = network.f.length;
      const risk = `up to ${state.gamma} of the ${counted(sites, "site")} may fail at once`;
      const note = state.gamma ? risk : "no site fails";
      gamma.update({ value: state.gamma, end: sites, step: 1, note });
      penalty.update({
        value: state.penalty ?? Number(mean(base.rho).toPrecision(3)),
        note: penaltyNote(network),
        ...penaltyScale(base),
      });
      capacity.update({
        value: state.capacity,
        end: 3,
        step: 0.05,
        note: capacityNote(network),
        disabled: network.K.every((limit) => limit === null),
      });
      const perSite = `opening a site costs ${amount(mean(network.f))} on average`;
      fixed.update({ value: state.fixed, end: 20, step: 0.25, note: perSite });
    },
  };
}

module.exports = { networkPicker, sliders };
