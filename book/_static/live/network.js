// From the state of the controls to the network that is solved.
const { paperInstance, planar } = require("./draws.js");

const mean = (values) => values.reduce((total, value) => total + value, 0) / values.length;

function greatCircle([lon, lat], [otherLon, otherLat]) {
  const radians = Math.PI / 180;
  const half = (degrees) => Math.sin((degrees * radians) / 2) ** 2;
  const narrowing = Math.cos(lat * radians) * Math.cos(otherLat * radians);
  const haversine = half(lat - otherLat) + narrowing * half(lon - otherLon);
  return 2 * Math.asin(Math.sqrt(Math.min(1, haversine)));
}

/**
 * What distance costs in a reader's network: the least-squares slope of cost on distance, site
 * by site, so that a site's handling cost does not count. Null if distance explains nothing.
 */
function fittedTariff({ sites, customers, c, geographic }) {
  const fits = (geographic ? [greatCircle, planar] : [planar]).map((distance) => {
    let [covariance, variance] = [0, 0];
    sites.forEach((site, j) => {
      const routes = customers
        .map((customer, i) => ({ length: distance(customer, site), cost: c[i][j] }))
        .filter((route) => route.cost !== null);
      const usual = mean(routes.map((route) => route.length));
      for (const { length, cost } of routes) {
        covariance += (length - usual) * cost;
        variance += (length - usual) ** 2;
      }
    });
    return { distance, rate: covariance / variance, explained: covariance ** 2 / variance };
  });
  return fits.filter((fit) => fit.rate > 0).sort((a, b) => b.explained - a.explained)[0] ?? null;
}

/** The recipe calls its made-up places P1, P2, … */
const townNames = (ids) => ids.map((id) => id.replace(/^P(?=\d+$)/, "Town\u00a0"));

/** The network before any slider or drag. Its `tariff` is null if sites cannot be moved. */
function baseNetwork(state, setup) {
  if (state.network === "own") {
    return { ...setup.own, tariff: setup.own.located ? fittedTariff(setup.own) : null };
  }
  const draw = paperInstance(setup.capitals, state.sites, state.customers, state.seed);
  const names = { siteNames: townNames(draw.siteIds), customerNames: townNames(draw.customerIds) };
  return { ...draw, ...names, view: setup.viewOfDraws, tariff: { distance: planar, rate: 1 } };
}

function adjusted(base, state) {
  const sites = base.sites.map((at, j) => state.moved[j] ?? at);
  function unitCost(cost, i, j) {
    if (cost === null || !state.moved[j]) return cost;
    const byDistance = (site) => base.tariff.rate * base.tariff.distance(base.customers[i], site);
    return Math.max(0, cost - byDistance(base.sites[j]) + byDistance(sites[j]));
  }
  return {
    ...base,
    sites,
    f: base.f.map((cost) => cost * state.fixed),
    K: base.K.map((limit) => (limit === null ? null : limit * state.capacity)),
    rho: base.rho.map((own) => state.penalty ?? own),
    c: base.c.map((row, i) => row.map((cost, j) => unitCost(cost, i, j))),
  };
}

/** The unit costs of the routes that exist, in rising order. */
const routeCosts = ({ c }) => Float64Array.from(c.flat().filter((cost) => cost !== null)).sort();

module.exports = { baseNetwork, adjusted, routeCosts, mean };
