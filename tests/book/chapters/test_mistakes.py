"""Each exercise's check must catch the mistakes that a student is likely to make."""

from contextlib import suppress

import pytest
from cells import worked

import rbo_flp as rbo
from rbo_flp.book.publish.exercises import all_exercises
from rbo_flp.resources import ROOT

pytestmark = pytest.mark.book
CHAPTER_OF = {each.label: each.chapter for each in all_exercises(ROOT).values() if each.is_checked}

# An exercise, a piece of its solution, and what a student might write in its place.
MISTAKES = [
    ("location-by-hand", "entry = 22 +", "entry = 8 +"),
    ("location-by-hand", '2, net.c[3, "B"]', "2, net.rho[3]"),
    ("location-budget", "spent <= 25", "spent >= 25"),
    ("location-protect", " + 10 * m.p[j]", ""),
    ("location-protect", "if j in failed else m.y[j]", "+ m.y[j] * int(j not in failed)"),
    ("location-protect", "wall_master(mine)", "wall_master(net)"),
    ("location-expected", "sum(net.f[j] * e.y[j] for j in net.F) + shipping", "shipping"),
    ("location-expected", "[0.85, 0.05, 0.05, 0.05]", "[0.05, 0.05, 0.05, 0.85]"),
    ("location-static", "b is not rigid.scenario[0]", "b is rigid.scenario[3]"),
    ("adversary-prices", "{1: 5, 2: 5, 3: 1}", "{1: 7, 2: 6, 3: 1}"),
    ("adversary-prices", "{1: 5, 2: 5, 3: 1}, 0", "{1: 5, 2: 5, 3: 5}, 4"),
    ("adversary-partial", "half.mu[j] - half.w[j] / 2", "(half.mu[j] - half.w[j]) / 2"),
    ("adversary-surge", "m.surge.add(m.q[i] <= m.pi[i])", "pass"),
    ("adversary-surge", "m.surge.add(sum(m.t.values()) <= 1)", "pass"),
    ("adversary-surge", "(mine, mine.F, 1)", "(net, net.F, 1)"),
    ("adversary-basin", 'm.budget.set_value(m.s["A"] + m.s["C"] <= gamma)', "pass"),
    ("adversary-basin", 'm.s["A"] == m.s["B"]', 'm.s["A"] <= m.s["B"]'),
    ("adversary-forget", "[latest])", "[latest, ['B']])"),
    ("follower-by-hand", "14 - 6, 1", "14 - 6, 3"),
    ("follower-by-hand", "40 + 2 * 7 + 4 * 2", "40 + 6 * 7"),
    ("follower-surcharge", " - extra * shortage", ""),
    ("follower-surcharge", "shortage = max(0, ", "shortage = ("),
    ("follower-duality", "n.w[j] >= n.beta[j] - (1 - works[j])", "n.w[j] <= n.beta[j]"),
    ("follower-duality", " - (1 - works[j])", ""),
    ("follower-haulier", "slack = c + ", "slack = "),
    ("follower-haulier", "add_complementarity(m, pairs)", "pass"),
    ("follower-haulier", "thrifty_model(mine)", "thrifty_model(net)"),
    ("follower-pass", '(1, "C"), (2, "C"), ', ""),
    ("build-curve", "(h_0 - h_3) / 3", "surcharge(net)"),
    ("build-witness", "m.t >= sum", "m.t >= 2 + sum"),
    ("build-witness", "net.K[j] * (1 - m.s[j]) for j in design", "0 for j in design"),
    ("build-price", "append(solve(sp))", "append(solve(sp) - 13)"),
    ("build-exactly", "sp_ddu(", "sp_mip("),
    ("build-priority", "max(net.c.values()) + max(net.rho.values())", "surcharge(net)"),
    ("build-priority", "max(net.c.values()) + max(net.rho.values())", "1"),
    ("build-priority", "max(net.c.values()) + max(net.rho.values())", "13"),
    ("build-priority", "weight[i] - b.alpha[i]", "1 - b.alpha[i]"),
    ("build-priority", "weight[i] * b.lam", "b.lam"),
    ("build-priority", "ccg(my_hills", "ccg(hills"),
    ("missing-routes-short", "~reaches[:, ~T].any(axis=1)", "np.full(len(reaches), T.all())"),
    ("missing-routes-short", "captive = ", "T = T & (capacity > 0); captive = "),
    ("missing-routes-short", "worst_short = max(", "worst_short = min("),
    ("missing-routes-surcharge", 'c[2, "B"] - rho', 'c[2, "B"]'),
    ("missing-routes-surcharge", "min(len(K), len(d)) * ", ""),
    ("missing-routes-chain", "cost[k + 1, k] = 0", "cost[k + 1, k] = 1"),
    ("algorithm-binaries", " + customers + sites", ""),
    ("algorithm-rule", 'mp.y["C"] <= 1', 'mp.y["C"] <= 2'),
    ("algorithm-big-m", ", big_m=3", ""),
    ("algorithm-big-m", "big_m=3", "big_m=1"),
    ("model-price", "rbo.evaluate(network, naive.open, 1)", "naive"),
    ("model-price", "rbo.solve(network, 1)", "rbo.solve(network, 1, model='ro')"),
    ("model-price", "(6, 40, seed)", "(6, 40, 1)"),
    ("model-game", "return max(", "return min("),
    ("model-game", "for k in range(4)", "for k in range(3)"),
    ("model-supplier", '"keep_open": ["Outside"], ', ""),
    ("model-supplier", ', "protected": ["Outside"]', ""),
    ("model-supplier", "model=model, ", ""),
    ("propositions-threshold", "11 / 10, ", "10 / 10, "),
    ("propositions-threshold", "18.05 / 15", "1.41"),
    ("propositions-converse", "one_site(1.2).replace(capacity=10)", "one_site(1.5)"),
    ("propositions-converse", "one_site(1.2).replace(capacity=10)", "one_site(0.8)"),
    ("propositions-converse", "one_site(1.2).replace(capacity=10)", "one_site(1.4)"),
    ("propositions-ratio", "penalty=[1000, 1]", "penalty=1000"),
    ("propositions-ratio", "capacity=2", "capacity=1"),
    ("table3-sign", "range(wins, n + 1)", "range(wins + 1, n + 1)"),
    ("table3-sign", "range(wins, n + 1)", "[wins]"),
    ("table3-sign", '"ccg-ddu"] <', '"ccg-ddu"] >'),
    ("table3-amdahl", "speed_up - 1", "speed_up"),
    ("table3-amdahl", "(1 - share) + share /", "1 /"),
    ("table3-presolve", "row is not sp.budget_1g", "True"),
    ("table3-presolve", "not in used", "in used"),
    ("data-slack", "sites // 6", "sites // 5"),
    ("data-slack", "sites // 6", "-(-sites // 6)"),
    ("data-miles", "scaled.cost <=", "scaled.cost >"),
    ("data-miles", "seed=seed", "seed=0"),
    ("data-recipe", "np.hypot(east, north)", "abs(east) + abs(north)"),
    ("data-recipe", "f.mean()", "f.sum()"),
    ("risk-adversary", "range(gamma + 1)", "[min(gamma, len(design))]"),
    ("risk-adversary", "range(gamma + 1)", "range(gamma)"),
    ("risk-adversary", 'model="ro"', 'model="rbo"'),
    ("risk-other", "append(k)", "append(k - seed)"),
    ("risk-other", "[1]).iloc", "[2]).iloc"),
    ("capacity-formula", "min(D, (n - k) * K)", "(n - k) * K"),
    ("capacity-formula", "(n * K)", "((n - k) * K)"),
    (
        "capacity-target",
        "m.rows.add((t * K[j], sum(m.x[i, j] for i in N), K[j]))",
        "m.rows.add(sum(m.x[:, j]) <= K[j]); m.rows.add(sum(m.x[:, :]) >= t * K[working].sum())",
    ),
    ("capacity-target", "costs[1] - costs[0]", "costs[1]"),
    ("penalty-break-even", "model=model, ", ""),
    ("penalty-break-even", "priced, gamma", "priced, 0"),
    ("penalty-peak", "extra.idxmax()", "extra.argmax()"),
    ("penalty-peak", "extra.idxmax()", "extra.idxmin()"),
    ("study-draws", "1.96 * 0.5", "1.96 * 0.25"),
    ("study-draws", "1.96", "2"),
    ("study-guarantee", "_guaranteed", "_served"),
    ("study-guarantee", "active.ro_guaranteed", "active.ro_served"),
    ("speed-cut", " if margin[i] > 0 else 0", ""),
    ("speed-cut", "argsort(-margin)", "argsort(margin)"),
    ("speed-cut", "min(room, d[i])", "d[i]"),
    ("speed-loss", "(rho[i] - c[i, j])", "rho[i]"),
    ("speed-loss", "flow.quantity * ", ""),
    ("operators-half", "network.penalty / 2", "network.penalty"),
    ("operators-half", ", route_cost=network.cost", ""),
    ("operators-half", "1, operator=contractor", "1"),
    ("operators-nearest", "np.where(working, instance.cost, np.inf)", "instance.cost"),
    ("operators-nearest", "orders * instance.capacity / load", "orders"),
    ("operators-nearest", "orders * instance.capacity / load", "orders / 2"),
    ("own-premium", "robust.normal_cost", "robust.total_cost"),
    ("own-premium", "forecast", "network"),
    ("own-premium", "0, **rules", "0"),
    ("own-redesign", "= plans[choice].total_cost", "= ranking.total_cost.min()"),
    ("own-north", '!= "Glasgow"', '== "Glasgow"'),
    ("own-north", "np.inf", "1e9"),
]

# Exercises that are done on the live page: a wrong answer, and a word of the hint that it gets.
DRAW = rbo.paper_instance(seed=27)
WRONG_ANSWERS = [
    ("playground-agree", {"rho": int(DRAW.cost.max()) + 1}, "still agree"),
    ("playground-agree", {"rho": 0}, "differ"),  # where nothing opens
    ("playground-idle", {"spared": []}, "larger"),  # all that RO's adversary spares
    ("playground-idle", {"spared": DRAW.facility_ids}, "fails one"),
    ("playground-idle", {"spared": ["Town 47"]}, "facility_ids"),
]


def test_every_check_has_a_mistake_to_catch():
    assert {label for label, *_ in MISTAKES + WRONG_ANSWERS} == CHAPTER_OF.keys()


@pytest.mark.parametrize("label, right, wrong", MISTAKES)
def test_a_likely_mistake_fails_its_check(label, right, wrong):
    chapter = worked(CHAPTER_OF[label])
    student = dict(chapter.names)
    assert right in chapter.solutions[label]
    with suppress(
        AssertionError, rbo.InputError
    ):  # their own loop, or the solver, may notice first
        exec(chapter.solutions[label].replace(right, wrong), student)
    with pytest.raises(AssertionError, match=r"\w+ \w+"):
        exec(chapter.checks[label], student)


@pytest.mark.parametrize("label, answer, hint", WRONG_ANSWERS)
def test_a_wrong_answer_gets_its_hint(label, answer, hint):
    chapter = worked(CHAPTER_OF[label])
    with pytest.raises(AssertionError, match=hint):
        exec(chapter.checks[label], chapter.names | answer)
