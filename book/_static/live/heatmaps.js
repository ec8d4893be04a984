// Fig. 10, on request: it takes five times the work of everything else, so it has its own worker.
const { Background } = require("./background.js");
const { html, table, number, amount, signed } = require("./dom.js");

const PANELS = [
  ["10a", "open", "Sites opened, RBO minus RO"],
  ["10b", "served", "Units served, RBO minus RO"],
];

function heatmap(rows, [name, measure, caption]) {
  const reach = Math.max(...rows.flatMap((row) => row.cells.map((c) => Math.abs(c[measure]))));
  const write = reach < 100 ? amount : (size) => number(size, 0);
  function cell({ [measure]: value }) {
    const text = signed(value, write);
    const strength = text === "0" ? 0 : 10 + (45 * Math.abs(value)) / reach;
    return [{ class: value > 0 ? "rbo" : "ro", style: `--strength: ${strength}%` }, text];
  }
  const grid = table(
    "heat",
    ["ρ \\ Γ", ...rows[0].cells.map(({ gamma }) => String(gamma))],
    rows.map(({ rho, cells }) => [amount(rho), ...cells.map(cell)]),
  );
  const title = html("figcaption", {}, caption);
  const scroller = html("div", { class: "scroller", tabindex: 0 }, grid);
  return html("figure", { "data-figure": name }, scroller, title);
}

function heatmaps(gammasFor, workerSource, change) {
  const box = html("input", { type: "checkbox", name: "fig10" });
  box.addEventListener("change", () => change({ fig10: box.checked ? "on" : "off" }));
  const status = html("span", { class: "hint" });
  const figures = html("div", { class: "pair" });
  const note =
    "The penalties run through the quartiles of the routes' costs, from the cheapest to the " +
    "dearest. Red: RO has more. Blue: RBO has more. The paper prints the opposite sign.";
  const body = html("div", { class: "answer" }, figures, html("p", { class: "hint" }, note));
  const background = new Background(workerSource, {
    onProgress: (share) => (status.textContent = `Solving… ${number(100 * share, 0)}%`),
    onError: (reason) => (status.textContent = `The solver stopped: ${reason}`),
  });
  let asked = null;

  function update(state, network) {
    box.checked = state.fig10 === "on";
    body.hidden = !box.checked;
    const { f, K, d, c } = network;
    const question = { kind: "differences", data: { f, K, d, c }, gammas: gammasFor(network) };
    const key = box.checked ? JSON.stringify(question) : null;
    if (key === asked) return;
    asked = key;
    body.setAttribute("aria-busy", box.checked);
    if (!box.checked) {
      background.cancel();
      status.textContent = "";
      return figures.replaceChildren();
    }
    background.ask({ ...question, key }, (rows, isLast) => {
      figures.replaceChildren(...PANELS.map((panel) => heatmap(rows, panel)));
      body.setAttribute("aria-busy", !isLast);
      status.textContent = "";
    });
  }
  const offer = "Try every Γ at five penalties (the paper's Fig. 10)";
  const label = html("label", { class: "tick" }, box, offer);
  return { element: html("div", {}, html("div", { class: "line" }, label, status), body), update };
}

module.exports = { heatmaps };
