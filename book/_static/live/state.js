// What the reader has chosen, and its form in the address:
// ?view=game&network=draw&seed=27&sites=6&customers=40&gamma=1&penalty=12&moved=2_-95.5_38&design=0_3
// Nothing here trusts the address.
const { members } = require("../solver.js");

const MOST = { penalty: 1e15, capacity: 1000, fixed: 1e6 };

function need(condition) {
  if (!condition) throw new RangeError("The address is damaged.");
}

function number(text, least, most) {
  need(/^-?\d+(\.\d+)?(e[-+]?\d+)?$/.test(text) && least <= +text && +text <= most);
  return +text;
}

function whole(text, least, most) {
  need(/^\d+$/.test(text));
  return number(text, least, most);
}

function oneOf(text, choices) {
  need(choices.includes(text));
  return text;
}

const siteCount = (state, setup) => (state.network === "own" ? setup.own.f.length : state.sites);

/** The most customers that a draw with so many sites may have. */
function mostCustomers(sites, { limits }) {
  return Math.min(limits.customers, Math.floor(Math.sqrt(limits.work / 2 ** sites)));
}

// Each reader may rely on the fields above it.
const READERS = {
  view: (text) => oneOf(text, ["models", "game"]),
  network: (text, state, setup) => oneOf(text, setup.own ? ["draw", "own"] : ["draw"]),
  seed: (text, state, setup) => whole(text, 0, setup.limits.seed),
  sites: (text, state, setup) => whole(text, 1, setup.limits.sites),
  customers: (text, state, setup) => whole(text, 1, mostCustomers(state.sites, setup)),
  gamma: (text, state, setup) => whole(text, 0, siteCount(state, setup)),
  penalty: (text) => (text === "own" ? null : number(text, 0, MOST.penalty)),
  capacity: (text) => number(text, 0, MOST.capacity),
  fixed: (text) => number(text, 0, MOST.fixed),
  moved(text, state, setup) {
    const { low, high } = state.network === "own" ? setup.own.view : setup.viewOfDraws;
    const moves = (text ? text.split("*") : []).map((move) => {
      const [site, x, y, surplus] = move.split("_");
      need(surplus === undefined);
      const at = [x, y].map((value, axis) => number(value, low[axis], high[axis]));
      return [whole(site, 0, siteCount(state, setup) - 1), at];
    });
    return Object.fromEntries(moves);
  },
  design(text, state, setup) {
    const sites = text ? text.split("_") : [];
    return sites.reduce((set, j) => set | (1 << whole(j, 0, siteCount(state, setup) - 1)), 0);
  },
  operator: (text) => oneOf(text, ["ro", "rbo"]),
  fig10: (text) => oneOf(text, ["on", "off"]),
};

function opening(setup) {
  const untouched = { capacity: 1, fixed: 1, moved: {}, design: 0, operator: "rbo", fig10: "off" };
  return { ...untouched, ...setup.start };
}

function asTexts(state) {
  return {
    ...state,
    penalty: state.penalty ?? "own",
    moved: Object.entries(state.moved).map((move) => move.flat().join("_")).join("*"),
    design: members(state.design).join("_"),
  };
}

/** The state in a query string, or null if any of it is damaged. Absent fields are as at first. */
function fromQuery(query, setup) {
  const [given, usual, state] = [new URLSearchParams(query), asTexts(opening(setup)), {}];
  if (given.get("design")) usual.view = "game"; // unless the address names a view
  try {
    for (const [name, read] of Object.entries(READERS)) {
      if (name === "gamma") usual.gamma = Math.min(usual.gamma, siteCount(state, setup));
      state[name] = read(given.get(name) ?? String(usual[name]), state, setup);
    }
  } catch (error) {
    if (error instanceof RangeError) return null;
    throw error;
  }
  return state;
}

/** `address` with the state in it. All fields go in, so a link outlives a change of defaults. */
function withState(address, state) {
  const [url, texts] = [new URL(address), asTexts(state)];
  for (const name in READERS) {
    if (texts[name] === "") url.searchParams.delete(name);
    else url.searchParams.set(name, texts[name]);
  }
  return url.href;
}

module.exports = { opening, fromQuery, withState, siteCount, mostCustomers, MOST };
