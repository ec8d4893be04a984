// The two optima side by side: maps, numbers and curves.
const { exceeds } = require("../solver.js");
const { charts, modelName } = require("./charts.js");
const { html, table, amount, percent, siteList } = require("./dom.js");
const { NetworkMap, mapKey } = require("./map.js");

const OPERATORS = { ro: "ships only where it pays", rbo: "ships all that it can" };

const MAPS_SHOW = "Each map shows the best design, after the failures that hurt it most.";

const FACTS = {
  "Sites opened": (plan, network) => siteList(network, plan.open),
  "Sites failed": (plan, network) => siteList(network, plan.disrupted),
  "Fixed cost": (plan) => amount(plan.fixed_cost),
  "Transport": (plan) => amount(plan.transport_cost),
  "Penalties": (plan) => amount(plan.penalty_cost),
  "Total cost": (plan) => amount(plan.total_cost),
  "Units served": ({ served, unmet }) => `${amount(served)} (${percent(served / (served + unmet))})`,
};

function finding({ gamma, ro, rbo }) {
  const lead = gamma ? "In the worst case, " : "With no failures, ";
  if (!ro.open.length && !rbo.open.length) {
    return "Neither model opens a site: no design costs less than paying every penalty.";
  }
  const extra = rbo.total_cost - ro.total_cost;
  const cost = exceeds(rbo.total_cost, ro.total_cost)
    ? `costs ${amount(extra)} (${percent(extra / ro.total_cost)}) more than RO`
    : "costs the same as RO";
  const gain = rbo.served - ro.served;
  const service =
    Math.abs(gain) > 1e-9 * (ro.served + ro.unmet)
      ? `${amount(Math.abs(gain))} units ${gain > 0 ? "more" : "less"}`
      : "as much";
  return `${lead}RBO ${cost}, and serves ${service}.`;
}

function movingNote({ tariff, located }, state) {
  if (!located) return "This network has no coordinates, so its sites cannot be moved.";
  if (!tariff) return "This network's costs do not grow with distance, so its sites stay put.";
  const how = "Drag a site to move it, or Tab to it and use the arrow keys.";
  if (state.network === "draw") return how;
  return `${how} Its costs then change at the rate per distance that best fits this network.`;
}

function comparison(onMove) {
  const models = Object.keys(OPERATORS);
  const maps = models.map((model) => new NetworkMap(`${model.toUpperCase()}'s optimum`, { onMove }));
  const panels = models.map((model, k) => {
    const title = html("div", { class: "title" }, modelName(model), OPERATORS[model]);
    return html("div", { class: model }, title, maps[k].element);
  });
  const note = html("p", { class: "hint" });
  const sentence = html("p", { class: "finding", role: "status" });
  const numbers = html("div");
  const curves = html("div", { class: "charts" });
  const ringNote = html("span", {}, "A ring marks the chosen Γ.");
  const parts = [html("div", { class: "pair" }, panels), mapKey(), sentence, note, numbers];
  const chartKey = html("div", { class: "key chart-key" }, models.map(modelName), ringNote);
  return {
    element: html("div", { class: "comparison answer" }, parts, chartKey, curves),
    update(state, network, base) {
      maps.forEach((map) => map.update(network, base));
      note.textContent = `${MAPS_SHOW} ${movingNote(network, state)}`;
    },
    show({ rows }, state, network) {
      const row = rows.find(({ gamma }) => gamma === state.gamma);
      maps.forEach((map, k) => map.show(row[models[k]], network));
      sentence.textContent = finding(row);
      const lines = Object.entries(FACTS).map(([fact, read]) => [
        fact,
        ...models.map((model) => [
          { "data-fact": fact, "data-model": model },
          read(row[model], network),
        ]),
      ]);
      numbers.replaceChildren(table("facts", ["", ...models.map(modelName)], lines));
      curves.replaceChildren(...charts(rows, state.gamma));
    },
  };
}

module.exports = { comparison };
