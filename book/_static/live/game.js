// The design game: the reader opens sites, and the adversary and the operator answer.
const { exceeds } = require("../solver.js");
const { html, button, table, amount, signed, counted, siteList } = require("./dom.js");
const { NetworkMap, mapKey } = require("./map.js");
const { reasons } = require("./reasons.js");

const COSTS = { fixed_cost: "Fixed cost", transport_cost: "Transport", penalty_cost: "Penalties" };

function challenge(gamma) {
  const threat = gamma
    ? `An adversary then makes up to ${counted(gamma, "site")} fail (Γ = ${gamma}).`
    : "None will fail (Γ = 0).";
  return `Choose the sites to open. ${threat} How low can you get the total cost?`;
}

/** It gives away neither the optimal design nor its cost. */
function verdict(cost, optimum) {
  const rank = exceeds(cost, optimum) ? "A cheaper design exists." : "No design does better!";
  return `Your worst case costs ${amount(cost)}. ${rank}`;
}

function costSplit({ calm, worst }) {
  const cells = (fact, key) => [
    [{}, amount(calm[key])],
    [{ "data-fact": fact }, amount(worst[key])],
  ];
  const rows = Object.entries(COSTS).map(([key, fact]) => [
    [html("i", { class: key }), fact],
    ...cells(fact, key),
  ]);
  rows.push(["Total cost", ...cells("Total cost", "total_cost")]);
  rows.push(["Units served", ...cells("Units served", "served")]);
  const pieces = Object.keys(COSTS).map((key) =>
    html("i", { class: key, style: `width: ${(100 * worst[key]) / (worst.total_cost || 1)}%` }),
  );
  const bar = html("div", { class: "split", title: "The worst case's cost" }, pieces);
  return [table("facts", ["", "No failure", "Worst case"], rows), bar];
}

/** The adversary's best choices, as bars to either side of "no failure". */
function choiceList({ calm, ranking, choices }, network) {
  const changes = ranking.map(({ cost }) => cost - calm.total_cost);
  const [low, high] = [Math.min(0, ...changes), Math.max(0, ...changes)];
  const width = (amount) => `${(100 * amount) / (high - low || 1)}%`;
  const rows = ranking.map(({ failed }, k) => {
    const [start, length] = [width(Math.min(0, changes[k]) - low), width(Math.abs(changes[k]))];
    const bar = html("i", { style: `margin-left: ${start}; width: ${length}` });
    return [siteList(network, failed), [{ class: "bar" }, bar], [{}, signed(changes[k])]];
  });
  const which = rows.length < choices ? `${rows.length} best choices` : "choices";
  const title = `Adversary's ${which}`;
  return table("facts choices", [title, "", "Added cost"], rows);
}

function game(change, onMove) {
  let [current, best, builtFor, boxes] = [null, null, null, []];
  const toggle = (j) => change({ design: current.design ^ (1 << j) });
  const map = new NetworkMap("Your design", { onMove, onPress: toggle });
  const ticks = html("div", { class: "line", role: "group", "aria-label": "Sites to open" });
  const operator = html(
    "select",
    { name: "operator", onchange: () => change({ operator: operator.value }) },
    html("option", { value: "rbo" }, "ships all that it can (RBO)"),
    html("option", { value: "ro" }, "ships only where it pays (RO)"),
  );
  const reveal = button("Show the answer", () => {
    if (best) change({ design: best.open.reduce((set, j) => set | (1 << j), 0) });
  });
  const [board, numbers, choices] = [html("div", {}, map.element), html("div"), html("div")];
  const score = html("p", { class: "finding", role: "status" });
  const why = html("p", { class: "why", role: "status" });
  const task = html("p", { class: "task" });
  const operatorChoice = html("label", {}, "The operator", operator);
  const options = html("div", { class: "line" }, operatorChoice, reveal);
  const element = html(
    "div",
    { class: "game" },
    html("div", {}, task, ticks, html("div", { class: "answer" }, score)),
    html("div", { class: "board" }, html("div", { class: "answer" }, board), mapKey(), options),
    html("div", { class: "answer" }, numbers),
    html("div", { class: "pair answer" }, why, choices),
  );

  function buildTicks(base) {
    builtFor = base;
    boxes = base.f.map((_, j) => html("input", { type: "checkbox", onchange: () => toggle(j) }));
    const labels = boxes.map((box, j) => html("label", { class: "tick" }, box, base.siteNames[j]));
    ticks.replaceChildren(...labels);
  }

  return {
    element,
    update(state, network, base) {
      [current, best] = [state, null];
      if (base !== builtFor) buildTicks(base);
      boxes.forEach((box, j) => (box.checked = Boolean((state.design >> j) & 1)));
      operator.value = state.operator;
      task.textContent = challenge(state.gamma);
      map.update(network, base);
    },
    show({ rows, game: evidence }, state, network) {
      const optimum = rows.find(({ gamma }) => gamma === state.gamma)[state.operator];
      if (state === current) best = optimum;
      board.className = state.operator;
      map.show(evidence.worst, network);
      numbers.replaceChildren(...costSplit(evidence));
      score.textContent = verdict(evidence.worst.total_cost, optimum.total_cost);
      why.textContent = reasons(evidence, state.gamma, network);
      choices.replaceChildren(evidence.choices > 1 ? choiceList(evidence, network) : "");
    },
  };
}

module.exports = { game };
