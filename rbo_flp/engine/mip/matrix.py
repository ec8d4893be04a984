"""A linear Pyomo model as arrays, which any solver loads at once."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray
from pyomo.repn import generate_standard_repn

from rbo_flp.problem.checks import Bools, Floats


@dataclass(frozen=True, eq=False)
class Matrix:
    """Minimise cost · x, with row_lower ≤ A x ≤ row_upper and 0 ≤ lower ≤ x ≤ upper < ∞."""

    cost: Floats
    lower: Floats
    upper: Floats
    binary: Bools
    row_lower: Floats
    row_upper: Floats
    # A[row[k], column[k]] = value[k], in order of rows.
    row: NDArray[np.int32]
    column: NDArray[np.int32]
    value: Floats

    @property
    def starts(self) -> NDArray[np.intp]:
        """Where each row's entries start, and at last where they all end."""
        return np.searchsorted(self.row, np.arange(len(self.row_lower) + 1))


def matrix_of(model: Any) -> Matrix:
    """Columns are in the order of declaration. A constant in the objective is left out."""
    variables = list(model.component_data_objects(pyo.Var))
    position = {id(variable): k for k, variable in enumerate(variables)}
    row, column, value, row_lower, row_upper = [], [], [], [], []
    for k, constraint in enumerate(model.component_data_objects(pyo.Constraint, active=True)):
        low, body, high = constraint.to_bounded_expression(evaluate_bounds=True)
        linear = generate_standard_repn(body, quadratic=False)
        row += [k] * len(linear.linear_vars)
        column += [position[id(variable)] for variable in linear.linear_vars]
        value += linear.linear_coefs
        row_lower.append(-np.inf if low is None else low - linear.constant)
        row_upper.append(np.inf if high is None else high - linear.constant)

    (objective,) = model.component_data_objects(pyo.Objective, active=True)
    linear = generate_standard_repn(objective.expr, quadratic=False)
    cost = np.zeros(len(variables))
    cost[[position[id(variable)] for variable in linear.linear_vars]] = linear.linear_coefs
    return Matrix(
        cost=cost if objective.is_minimizing() else -cost,
        lower=np.array([variable.lb for variable in variables], float),
        upper=np.array([variable.ub for variable in variables], float),
        binary=np.array([variable.is_binary() for variable in variables]),
        row_lower=np.array(row_lower, float),
        row_upper=np.array(row_upper, float),
        row=np.array(row, np.int32),
        column=np.array(column, np.int32),
        value=np.array(value, float),
    )
