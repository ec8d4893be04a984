"""Anneal against the quick adversary, and prove the best designs that this finds.

Effort is counted in polls, not seconds, so the same calls always give the same designs.
"""

from collections.abc import Iterator

import numpy as np

from rbo_flp.engine.fast.designs.annealing import Moves, Walk, anneal
from rbo_flp.engine.fast.designs.probing import Probe, remember
from rbo_flp.engine.fast.designs.prover import SHORT_PROOF, Findings, Prover
from rbo_flp.engine.fast.geometry import nearness
from rbo_flp.engine.search.state import Search
from rbo_flp.engine.second_stage.recourse import TOLERANCE
from rbo_flp.problem.checks import Bools, Floats

REMEMBERED_ATTACKS = 16
PATIENCE = 60
FIRST_WALK, LONGEST_WALK = 50, 2000  # polls
HEATS = (0.075, 0.01, 0.03)  # at the start of a walk, in turn, as shares of one site's cost
COOLING = 0.05  # the share of the heat that is left at the end
DOUBT = 0.05  # how often a move goes against the hint
ANNEALING_PER_PROOF = 2  # in polls
THOROUGH = 4  # × |F|² steps without a better design, and one is no longer likely


class Designer:
    def __init__(self, search: Search) -> None:
        self.prover = Prover(search)
        self._rules, self._network = search.rules, search.recourse.network
        self._fixed_cost = search.instance.fixed_cost.copy()
        self._nearness = nearness(search.recourse)
        threat = search.adversary.threat(np.ones_like(search.design))
        attacks = np.full((REMEMBERED_ATTACKS, search.gamma), -1)
        self._probe = Probe(threat, attacks, PATIENCE, search.weight)
        self._random, self._walks, self._proof_polls = np.random.default_rng(0), 0, SHORT_PROOF
        self.hopeful: Bools | None = None  # it seems the best, but its proof did not finish
        self._best, self._steps_in_vain = search.upper, 0

    @property
    def staleness(self) -> float:
        """How many thorough searches have failed since the last better design."""
        return self._steps_in_vain / (THOROUGH * len(self._fixed_cost) ** 2)

    def improve(self, incumbent: Bools, upper: float, hint: Floats | None = None) -> Findings:
        """One walk, longer than the last. The `hint` is a fractional design."""
        watch, findings = self.prover.watch, Findings(upper)
        if hint is not None and self._walks % 3 == 1:  # now and then, start afresh
            walk = self._rounded(hint)
        else:
            walk = self._walk_from(incumbent if self.hopeful is None else self.hopeful)
        # A walk soon finds the quick adversary's blind spots, so it is checked as it goes.
        due = watch.polls + (0 if self.hopeful is None else LONGEST_WALK)
        for _ in self._cool(self._moves(hint), walk):
            if (before := watch.polls) >= due:
                self._check(walk, findings)
                due = watch.polls + ANNEALING_PER_PROOF * (watch.polls - before)
        self._check(walk, findings)
        self._walks += 1
        if findings.upper < self._best or self.hopeful is not None:
            self._best, self._steps_in_vain = findings.upper, 0
        return findings

    def _rounded(self, hint: Floats) -> Walk:
        """Open the sites that the hint likes best, for as long as more of them pay."""
        order, size = np.argsort(-hint, kind="stable"), int(hint.sum() + 0.7)
        walk = self._walk_from(self._rules.fullest(order[:size]))
        while size < len(order):
            size += 1 + size // 20
            larger = self._walk_from(self._rules.fullest(order[:size]))
            if larger.cost[0] >= walk.cost[0]:
                break
            walk = larger
        return walk

    def _walk_from(self, design: Bools) -> Walk:
        walk = Walk(design.copy(), design.copy(), np.full(2, np.inf), self._probe)
        first_step = np.full((1, 4), 0.5)  # it only judges the design
        anneal(self._network, self._moves(None), walk, first_step, 0.0, self.prover.watch.meter)
        return walk

    def _moves(self, hint: Floats | None) -> Moves:
        rules, sites = self._rules, len(self._fixed_cost)
        liking = np.full(sites, 0.5) if hint is None else DOUBT + (1 - 2 * DOUBT) * hint
        return Moves(
            fixed_cost=self._fixed_cost,
            opening=liking * ~rules.barred,
            closing=(1 - liking) * ~rules.kept,
            nearness=self._nearness,
            fewest=rules.count[0],
            most=rules.count[1],
            budget=float(rules.spending_limit),
        )

    def _cool(self, moves: Moves, walk: Walk) -> Iterator[None]:
        """Anneal in stretches, each a little colder, until the steps or the polls are used up."""
        watch, growth = self.prover.watch, min(self._walks, 10)
        most_steps = 20 * len(walk.design) * 2**growth
        most_polls = min(LONGEST_WALK, FIRST_WALK * 1.5**growth)
        steps, polls, done, stretch = 0, 0, 0.0, 4
        while done < 1 and not self.prover.overdue():
            heat = HEATS[self._walks % len(HEATS)] * COOLING**done / max(4, walk.design.sum())
            before = watch.polls
            anneal(self._network, moves, walk, self._random.random((stretch, 4)), heat, watch.meter)
            steps, polls = steps + stretch, polls + watch.polls - before
            self._steps_in_vain += stretch
            done = max(steps / most_steps, polls / most_polls)
            if watch.polls - before < most_polls / 40 and stretch < most_steps / 20:
                stretch *= 2
            if not watch.was_stopped():
                yield

    def _check(self, walk: Walk, findings: Findings) -> None:
        """Give the walk's best design to the exact search, if it seems to beat the proven one."""
        design = walk.best.copy()
        if walk.cost[1] >= findings.upper * (1 - TOLERANCE) or not self._rules.allow(design):
            return
        worst = self.prover.prove(design, self._proof_polls, findings)
        self.hopeful = design if worst is None else None
        if worst is None:
            self._proof_polls *= 2
        elif worst.objective > walk.cost[1] * (1 + TOLERANCE):
            # The quick adversary missed this disruption. From now on it is tried early.
            sites = np.flatnonzero(design)
            remember(self._probe.attacks, sites, np.flatnonzero(~worst.survivors[sites]))
            walk.cost[:] = np.inf
