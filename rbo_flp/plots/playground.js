// The controls of the two interactive figures. All answers come from playground.py.
window.rboPlayground = (function () {
  const CROSS = "M-1,-.6L-.6,-1L0,-.4L.6,-1L1,-.6L.4,0L1,.6L.6,1L0,.4L-.6,1L-1,.6L-.4,0Z";
  const money = (x) => x.toLocaleString("en-US", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
  const percent = (x) => (Number.isFinite(x) ? (100 * x).toFixed(1) + "%" : "undefined");
  const members = (bits, data) => data.sites.map((_, j) => j).filter((j) => (bits >> j) & 1);
  const names = (sites, data) => sites.map((j) => data.sites[j][0]).join(", ") || "none";

  // Text goes in through textContent, so an id is never read as markup.
  function add(parent, tag, properties = {}) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
  }

  function slider(parent, name, title, labels, start) {
    const label = add(parent, "label", { className: "slider" });
    const text = add(label, "span");
    const input = add(label, "input", { type: "range", name, min: 0, max: labels.length - 1 });
    input.value = start;
    const show = () => {
      text.textContent = `${title}: ${labels[input.value]}`;
      input.setAttribute("aria-valuetext", labels[input.value]);
    };
    input.addEventListener("input", show);
    show();
    return input;
  }

  async function panel(parent, data, name, onSite) {
    const box = add(parent, "div", { className: "panel " + name });
    const title = add(box, "strong");
    const picture = add(box, "div", { role: "img", ariaLabel: "The network that the list below describes" });
    const list = add(box, "dl", { ariaLive: "polite" });
    const { view } = await vegaEmbed(picture, data.spec, { actions: false, renderer: "svg" });
    view.data("borders", data.borders.flatMap((points, line) => points.map(([x, y], k) => ({ x, y, line, k }))));
    view.addEventListener("click", (_, item) => item?.datum?.site >= 0 && onSite?.(item.datum.site));

    return async function draw(model, state, facts) {
      const colour = data.colours[model];
      const served = data.customers.map(() => 0);
      const flows = state.flows.map(([i, j, share]) => {
        served[i] += share;
        const [x, y, size] = data.customers[i];
        return { x, y, x2: data.sites[j][1], y2: data.sites[j][2], colour, width: 0.5 + 2.5 * share * size };
      });
      const customers = data.customers.map(([x, y, size], i) => (
        { x, y, area: 200 * size, unmet: 200 * size * Math.max(0, 1 - served[i]) }));
      const sites = data.sites.map(([name, x, y], site) => {
        const failed = state.failed.includes(site);
        const fill = failed ? "black" : state.open.includes(site) ? colour : "white";
        return { name, x, y, site, colour: fill, shape: failed ? CROSS : "square" };
      });
      title.textContent = model.toUpperCase();
      list.replaceChildren();
      const common = {
        "Open": names(state.open, data),
        "Failed": names(state.failed, data),
        "Total cost": money(state.cost),
        "Served": `${money(state.served)} (${percent(state.served / data.demand)})`,
      };
      for (const [term, value] of Object.entries({ ...common, ...facts })) {
        add(list, "dt", { textContent: term });
        add(list, "dd", { textContent: value }).dataset.fact = term;
      }
      await view.data("flows", flows).data("customers", customers).data("sites", sites).runAsync();
    };
  }

  async function explorer(root, data) {
    const gamma = slider(root, "gamma", "Γ", data.gammas, data.start[0]);
    const penalty = slider(root, "penalty", "Penalty ρ", data.penalties, data.start[1]);
    const row = add(root, "div", { className: "panels" });
    const models = ["ro", "rbo"];
    const draws = await Promise.all(models.map((model) => panel(row, data, model)));
    const update = () => models.forEach((model, m) => {
      const state = data.states[(2 * penalty.value + m) * data.gammas.length + +gamma.value];
      const unproven = state.gap > 0 ? { "Not proven optimal; gap": percent(state.gap) } : {};
      draws[m](model, state, { "Utilisation ω": percent(state.utilisation), ...unproven });
    });
    root.addEventListener("input", update);
    update();
  }

  async function designer(root, data) {
    const group = add(root, "fieldset");
    add(group, "legend", { textContent: "Open these sites" });
    const boxes = data.sites.map(([name]) => {
      const label = add(group, "label");
      const box = add(label, "input", { type: "checkbox" });
      add(label, "span", { textContent: name });
      return box;
    });
    const gamma = slider(root, "gamma", "Γ", data.gammas, data.start);
    const operator = add(add(root, "label", { textContent: "The operator " }), "select");
    add(operator, "option", { value: "rbo", textContent: "serves all it can (RBO)" });
    add(operator, "option", { value: "ro", textContent: "minimises cost (RO)" });
    const reveal = add(root, "button", { type: "button", textContent: "Show an optimal design" });
    const draw = await panel(root, data, "mine", (j) => boxes[j].click());

    function update() {
      const model = operator.value;
      const design = boxes.reduce((bits, box, j) => bits | (box.checked << j), 0);
      const survivors = data.worst[model][gamma.value][design];
      const open = members(design, data);
      const scenario = data.scenarios[model][survivors];
      const cost = open.reduce((sum, j) => sum + data.fixed[j], scenario.recourse);
      const optimum = data.best[model][gamma.value][1];
      const excess = cost - optimum;
      draw(model, { ...scenario, open, failed: members(design & ~survivors, data), cost }, {
        "Optimum": money(optimum),
        "You are": excess <= 1e-9 * cost ? "optimal" : `${money(excess)} (${percent(excess / optimum)}) above it`,
      });
    }
    reveal.addEventListener("click", () => {
      const best = data.best[operator.value][gamma.value][0];
      boxes.forEach((box, j) => (box.checked = Boolean((best >> j) & 1)));
      update();
    });
    root.addEventListener("input", update);
    update();
  }

  return { explorer, designer };
})();
