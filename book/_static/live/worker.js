// The questions that the page asks of the solver. They are answered off the page's thread.
const { Solver, members } = require("../solver.js");
const { routeCosts } = require("./network.js");

const MODELS = ["ro", "rbo"];
const PERCENTILES = [0, 25, 50, 75, 100]; // section 5.5
const LISTED_DISRUPTIONS = 6;
const PROGRESS_EVERY_MS = 100;

function solversFor(data, onProgress) {
  const [ro, rbo] = MODELS.map(
    (model, k) => new Solver(data, model, (share) => onProgress((k + share) / MODELS.length)),
  );
  return { ro, rbo };
}

/** A design's worst case, and what is needed to explain it. */
function judge(solver, design, gamma) {
  const worst = solver.evaluate(design, gamma);
  const chosen = worst.disrupted.reduce((set, j) => set | (1 << j), 0);
  const cost = (failed) => solver.fixed[design] + solver.recourse[design ^ failed];
  const described = (failed) => ({ failed: members(failed), cost: cost(failed) });
  const rivals = solver.disruptions(design, gamma).filter((failed) => failed !== chosen);
  rivals.sort((a, b) => cost(b) - cost(a));
  const larger = rivals.find((failed) => (failed & chosen) === chosen);
  return {
    worst,
    calm: solver.scenario(design, 0),
    choices: rivals.length + 1,
    ranking: [chosen, ...rivals.slice(0, LISTED_DISRUPTIONS - 1)].map(described),
    larger: larger === undefined ? null : solver.scenario(design, larger),
  };
}

let latest = {};

function optima({ key, data, gammas, gamma, design, operator }, onProgress) {
  if (latest.key !== key) {
    latest = { key, solvers: solversFor(data, onProgress), byGamma: new Map() };
  }
  const { solvers, byGamma } = latest;
  const rows = gammas.map((g) => {
    if (!byGamma.has(g)) byGamma.set(g, { ro: solvers.ro.solve(g), rbo: solvers.rbo.solve(g) });
    return { gamma: g, ...byGamma.get(g) };
  });
  return { rows, game: judge(solvers[operator], design, gamma) };
}

/** As numpy.percentile. */
function percentile(sorted, percent) {
  const position = (percent / 100) * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  return below + (above - below) * (position % 1);
}

/** Fig. 10: RBO minus RO, for each penalty and Γ. */
function differences({ data, gammas }, onProgress) {
  const costs = routeCosts(data);
  return PERCENTILES.map((percent, k) => {
    const rho = costs.length ? percentile(costs, percent) : 0;
    const solvers = solversFor({ ...data, rho }, (share) =>
      onProgress((k + share) / PERCENTILES.length),
    );
    const cells = gammas.map((gamma) => {
      const [ro, rbo] = MODELS.map((model) => solvers[model].solve(gamma));
      return { gamma, open: rbo.open.length - ro.open.length, served: rbo.served - ro.served };
    });
    return { rho, cells };
  });
}

const QUESTIONS = { optima, differences };

function listen(scope) {
  scope.onmessage = ({ data: question }) => {
    let reported = Date.now();
    const answer = QUESTIONS[question.kind](question, (progress) => {
      if (Date.now() - reported < PROGRESS_EVERY_MS) return;
      reported = Date.now();
      scope.postMessage({ progress });
    });
    scope.postMessage({ answer });
  };
}

module.exports = { listen, ...QUESTIONS };
