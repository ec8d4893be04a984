// Why the adversary chose as it did, in words. The evidence comes from `judge` in worker.js.
const { exceeds } = require("../solver.js");
const { amount, number } = require("./dom.js");

const AND = new Intl.ListFormat("en-GB");

const names = (network, sites) => AND.format(sites.map((j) => network.siteNames[j]));

/** How transport and penalties differ between two scenarios of one design. */
function split(from, to) {
  const noise = 1e-12 * (from.total_cost + to.total_cost);
  function change(subject, ending, by) {
    if (Math.abs(by) <= noise) return `${subject} stay${ending} the same`;
    return `${subject} ${by > 0 ? "rise" : "fall"}${ending} by ${amount(Math.abs(by))}`;
  }
  const transport = change("transport", "s", to.transport_cost - from.transport_cost);
  return `${transport} and ${change("penalties", "", to.penalty_cost - from.penalty_cost)}`;
}

/** Why the adversary left part of Γ unused. `larger` is its best way to use more. */
function restraint({ worst, larger }, network) {
  const extra = larger.disrupted.filter((j) => !worst.disrupted.includes(j));
  const further = worst.disrupted.length ? " as well" : "";
  const loss = `Its best try, failing ${names(network, extra)}${further},`;
  if (exceeds(worst.total_cost, larger.total_cost)) {
    const saving = amount(worst.total_cost - larger.total_cost);
    return (
      `${loss} would save you ${saving}: ${split(worst, larger)}. ` +
      "This operator ships even where that costs you more than the penalty, " +
      "and a failure would cancel such shipments."
    );
  }
  const ships = worst.flows.some(([, j]) => extra.includes(j));
  const why = ships ? "the new allocation costs as much" : "nothing is shipped from there";
  return `${loss} would not change the cost, since ${why}.`;
}

function reasons(game, gamma, network) {
  const { worst, calm, choices, ranking, larger } = game;
  if (!worst.open.length) {
    return "No site is open, so there is nothing to fail, and all demand pays the penalty.";
  }
  if (!gamma) return "With Γ = 0 the adversary may fail nothing. Raise Γ to let it in.";
  if (!worst.disrupted.length) {
    const lead = "The adversary fails nothing, because no failure would raise your cost.";
    return `${lead} ${restraint(game, network)}`;
  }

  const harm = amount(worst.total_cost - calm.total_cost);
  const rival = ranking[1];
  const instead = rival.failed.length ? names(network, rival.failed) : "nothing";
  const margin = exceeds(worst.total_cost, rival.cost)
    ? `the next, failing ${instead}, costs you ${amount(worst.total_cost - rival.cost)} less`
    : `failing ${instead} costs you the same`;
  const sentences = [
    `The adversary fails ${names(network, worst.disrupted)}, which adds ${harm} to your cost:`,
    `${split(calm, worst)}.`,
    `None of its ${number(choices, 0)} choices hurts more; ${margin}.`,
  ];
  if (larger) {
    sentences.push(`It stops at ${worst.disrupted.length} of the ${gamma} failures allowed.`);
    sentences.push(restraint(game, network));
  } else if (worst.disrupted.length === worst.open.length) {
    sentences.push("Γ is enough to fail every site that you opened.");
  }
  return sentences.join(" ");
}

module.exports = { reasons };
