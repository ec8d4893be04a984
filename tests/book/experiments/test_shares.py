import pandas as pd
import pytest

from rbo_flp import book


def judged(rbo_served, rbo_cost=10):
    """A draw for each list, with a case for each Γ. RO serves 5 at a cost of 10."""
    rows = [(k, g, served) for k, row in enumerate(rbo_served) for g, served in enumerate(row)]
    table = pd.DataFrame(rows, columns=["seed", "gamma", "rbo_served"])
    table = table.assign(percentile=-1, ro_served=5, ro_cost=10, rbo_cost=rbo_cost)
    for model in ("ro", "rbo"):
        table[[f"{model}_open", f"{model}_failed", f"{model}_utilisation"]] = 1, 0, 0.5
    return book.judge_claims(table)


def test_a_claim_needs_most_of_a_draws_cases_and_a_tie_counts_against_it():
    claim = judged([[9, 9, 9, 0], [9, 9, 0, 0], [9, 5, 5, 5], [0, 0, 0, 0]]).loc["serves_more"]
    assert (claim.draws, claim.share, claim.split) == (4, 0.25, 0.25)
    assert (claim.low, claim.high) == pytest.approx((0.0456, 0.6994), abs=1e-4)  # Wilson's


def test_one_exception_refutes_a_theorem():
    assert judged([[5, 5, 5]], rbo_cost=[10, 11, 12]).share["ro_cheaper"] == 1
    assert judged([[5, 5, 5]], rbo_cost=[9, 11, 12]).share["ro_cheaper"] == 0


def test_a_claim_with_no_case_has_no_share():
    claim = judged([[9]]).loc["high_risk"]
    assert claim.draws == 0 and pd.isna(claim.share)
