"""What results stored or pickled by earlier releases lack."""

from rbo_flp.api import evaluate
from rbo_flp.results.result import Result


def normal_cost(result: Result) -> float:
    return evaluate(result.instance, result.open, fail=(), model=result.model).total_cost
