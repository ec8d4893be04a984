// The live page. A change of state goes to every part at once (`update`), and to the worker,
// whose answer goes to the parts that show results (`show`).
const { Background } = require("./background.js");
const { comparison } = require("./comparison.js");
const { networkPicker, sliders } = require("./controls.js");
const { html, number } = require("./dom.js");
const { game } = require("./game.js");
const { heatmaps } = require("./heatmaps.js");
const { baseNetwork, adjusted } = require("./network.js");
const { sharing } = require("./sharing.js");
const { opening, fromQuery } = require("./state.js");
const { toolbar } = require("./toolbar.js");

const PAPERS_GAMMAS = [0, 1, 2, 3, 4, 5, 6];

function start(root, setup, workerSource) {
  // JupyterLab has its own uses for the address and for the keys.
  root.dataset.lmSuppressShortcuts = true;
  const inJupyter = Boolean(document.getElementById("jupyter-config-data"));
  const hasAddress = !inJupyter;
  const linked = hasAddress ? fromQuery(location.search, setup) : opening(setup);
  let [state, base] = [linked ?? opening(setup), null];

  const onMove = (j, at) => change({ moved: { ...state.moved, [j]: at } });
  function gammasFor({ f }, ...more) {
    const capped = [...(setup.gammas ?? PAPERS_GAMMAS), ...more].map((g) => Math.min(g, f.length));
    return [...new Set(capped)].sort((a, b) => a - b);
  }

  const [picker, dials] = [networkPicker(setup, change), sliders(change)];
  const share = sharing(setup, hasAddress, change);
  const top = toolbar([picker.element, share.buttons], change);
  const [optima, fig10] = [comparison(onMove), heatmaps(gammasFor, workerSource, change)];
  const play = game(change, onMove);
  const views = [optima, fig10, play];
  const panes = { models: html("div", {}, optima.element, fig10.element), game: play.element };
  const progress = html("span", { class: "working" });
  dials.element.append(progress);
  root.replaceChildren(top.element, share.message, dials.element, ...Object.values(panes));

  const background = new Background(workerSource, {
    onProgress: (done) => (progress.textContent = `Solving… ${number(100 * done, 0)}%`),
    onError: (reason) => share.say(`The solver stopped: ${reason}`),
  });

  function change(fields) {
    const isNew = (name) => name in fields && fields[name] !== state[name];
    if (["network", "seed", "sites", "customers"].some(isNew)) base = null;
    state = { ...state, ...fields };
    base ??= baseNetwork(state, setup);
    if (!base.tariff) state.moved = {};
    const network = adjusted(base, state);
    for (const [view, pane] of Object.entries(panes)) pane.hidden = view !== state.view;
    root.dataset.view = state.view;
    ask(state, network, base);
    for (const part of [top, picker, dials, share, ...views]) part.update(state, network, base);
  }

  function ask(asked, network, askedBase) {
    const { f, K, d, rho, c } = network;
    const data = { f, K, d, rho, c };
    const { gamma, design, operator } = asked;
    const gammas = gammasFor(network, gamma);
    const question = { kind: "optima", key: JSON.stringify(data), data, gammas };
    root.dataset.solving = true;
    background.ask({ ...question, gamma, design, operator }, (answer, isLast) => {
      if (askedBase === base) views.forEach((view) => view.show?.(answer, asked, network));
      root.dataset.solving = !isLast;
      progress.textContent = "";
    });
  }

  change({});
  if (!linked) share.say("This link is damaged, so the page opens with its defaults.");
}

module.exports = { start };
