"""The Python interface of the releases so far."""

import inspect
from pkgutil import resolve_name

import pytest
from known import INPUTS
from rbo_flp.experiments import run_study

import rbo_flp as rbo

SIGNATURES = {
    "Instance": """*, fixed_cost, capacity=None, demand, penalty, cost, facility_ids=None,
        customer_ids=None, facility_xy=None, customer_xy=None, geographic=False, notes=()""",
    "solve": """instance, gamma, *, model='rbo', method='auto', formulation='compact', gap=0.001,
        time_limit=None, keep_open=(), solver='highs', progress=True, keep_closed=(), protected=(),
        min_sites=None, max_sites=None, budget=None""",
    "evaluate": """instance, open, gamma=None, *, model='rbo', fail=None, time_limit=None,
        protected=()""",
    "rank_protection": "result, *, time_limit=None",
    "sweep": """instance, gammas, *, models=('ro', 'rbo'), penalties=None, method='auto', gap=0.0,
        time_limit=None, keep_open=(), progress=True, keep_closed=(), protected=(), min_sites=None,
        max_sites=None, n_sites=None, budget=None""",
    "paper_instance": """facilities=6, customers=40, seed=0, *, capitals_only=False,
        distance_scale=1.0, capacity_factor=1.2, penalty_factor=0.01""",
    "read_instance": """source=None, *, facilities=None, customers=None, costs=None, columns=None,
        fixed_cost=None, capacity=None, penalty=None, cost_per_km=None, decimal=None,
        encoding=None, demand=None, no_route=None, max_distance=None, blank=None, scale=None,
        distance_unit=None, whole_demand_costs=False, degrees_west=False, skip_rows=None,
        ignore_unknown_ids=False, loose_ids=False, where=None, add_demands=False""",
    "save_instance": "instance, folder",
    "save_result": "result, folder",
    "load_result": "path",
    "ccg.build_master": """instance, scenarios=((),), *, model='rbo', formulation='compact',
        keep_open=(), keep_closed=(), protected=(), min_sites=None, max_sites=None, budget=None""",
    "ccg.build_subproblem": """instance, open, gamma, *, model='rbo', formulation='compact',
        ddu=True, big_m=None, protected=()""",
    "plots.plot_limits": "sweep",
    "plots.plot_network": "result, ax=None",
    "experiments.run_study": """draws=1000, facilities=6, customers=40, *, gammas=range(7),
        percentiles=(0, 25, 50, 75, 100), workers=-1, checkpoint=None, progress=True, **recipe""",
}
RESULT = """status model gamma method formulation open keep_open disrupted total_cost lower_bound
    gap fixed_cost transport_cost penalty_cost served unmet unit_service_cost utilisation seconds
    guaranteed_service keep_closed protected min_sites max_sites budget candidate break_even"""
TABLES = {
    "sites": "facility open disrupted fixed_cost capacity load",
    "customers": "customer demand served unmet",
    "flows": "facility customer quantity cost",
    "history": "iteration lower_bound upper_bound master_seconds subproblem_seconds open disrupted",
}
SWEEP = """model gamma penalty n_open total_cost fixed_cost transport_cost penalty_cost served unmet
    guaranteed_service unit_service_cost utilisation open disrupted status lower_bound gap
    seconds"""


@pytest.mark.parametrize("name", SIGNATURES)
def test_every_released_call_means_the_same(name):
    released = inspect.signature(eval(f"lambda {' '.join(SIGNATURES[name].split())}: None"))
    today = inspect.signature(resolve_name(f"rbo_flp.{name}")).parameters
    for position, old in enumerate(released.parameters.values()):
        new = today[old.name]
        assert old.default is old.empty or new.default == old.default, old.name
        if old.kind is old.POSITIONAL_OR_KEYWORD:
            assert (list(today)[position], new.kind) == (old.name, old.kind)
    added = [new for new in today.values() if new.name not in released.parameters]
    assert not [new for new in added if new.default is new.empty and new.kind != new.VAR_KEYWORD]


def test_results_keep_their_fields_and_columns():
    instance = rbo.read_instance(INPUTS / "clean")
    result = rbo.solve(instance, 1)
    assert (result.total_cost, instance.total_demand) == pytest.approx((8598.125, 520.5))
    assert set(RESULT.split()) <= set(dir(result)) & set(result.to_dict())
    for table, columns in TABLES.items():
        assert set(columns.split()) <= set(getattr(result, table).reset_index())
    table = rbo.sweep(instance, [1], penalties=[25])
    assert set(SWEEP.split()) <= set(table)
    assert list(table.total_cost) == pytest.approx([8296.625, 8598.125])


def test_the_study_keeps_its_columns():
    measures = ("cost", "served", "guaranteed", "open", "failed", "utilisation")
    columns = {f"{model}_{measure}" for model in ("ro", "rbo") for measure in measures}
    study = run_study(1, 3, 5, gammas=[0], workers=1, progress=False)
    assert columns | {"seed", "percentile", "gamma", "gap", "mistaken_cost"} <= set(study)


def test_errors_keep_their_bases():
    assert issubclass(rbo.InputError, ValueError) and issubclass(rbo.SolveError, RuntimeError)
