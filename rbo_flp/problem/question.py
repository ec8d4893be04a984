"""What is asked, as opposed to how it is solved."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

from rbo_flp.problem import checks
from rbo_flp.problem.checks import Bools
from rbo_flp.problem.errors import InputError
from rbo_flp.problem.events import Events, checked_events, events_for
from rbo_flp.problem.instance import Instance, site_mask
from rbo_flp.problem.operators import Allocator, Operator, model_of, operator_for
from rbo_flp.problem.rules import RULES, Rules, rules_for

MODELS = ("ro", "rbo")


@dataclass(frozen=True, eq=False)
class Question:
    instance: Instance
    gamma: int
    model: str
    operator: Operator | Allocator | None
    events: dict[str, tuple[str, ...]] | None
    normal_weight: float
    rules: Rules

    @cached_property
    def paper_model(self) -> str | None:
        """Which of the paper's two operators this is, however it was named; None for any other."""
        if isinstance(self.operator, Operator):
            return model_of(self.operator, self.instance)
        return self.model if self.operator is None else None

    @property
    def is_listed(self) -> bool:
        """Whether a design's worst case must be found by listing its scenarios."""
        return self.paper_model is None or self.events is not None

    @cached_property
    def threats(self) -> Events:
        return events_for(self.instance, self.events, self.rules.protected)

    def failing(self, field: str, names: Any) -> tuple[Bools, Bools]:
        """The sites that a caller names, and those that the events which it names close."""
        events = []
        if self.events and isinstance(names, str | list | tuple | set):
            names = [names] if isinstance(names, str) else names
            only_events = self.events.keys() - set(self.instance.facility_ids)
            events = [self.threats.names.index(name) for name in names if name in only_events]
            names = [name for name in names if name not in only_events]
        return site_mask(self.instance, field, names), self.threats.sites(events)

    def arguments(self) -> dict[str, Any]:
        """As `solve` takes them, and as a result records them."""
        names = ("instance", "gamma", "model", "operator", "events", "normal_weight")
        return {name: getattr(self, name) for name in names} | self.rules.arguments()

    def but(self, **changes: Any) -> "Question":
        return question_from(self.arguments() | changes)


def question_from(given: Mapping[str, Any]) -> Question:
    """Check a public function's arguments, its `locals()`. What it lacks has its usual default."""
    instance, model = given["instance"], given.get("model", "rbo")
    if not isinstance(instance, Instance):
        raise InputError("instance must be an Instance; read_instance makes one from files.")
    checks.choice("model", model, MODELS)
    if model == "ro" and given.get("operator") is not None:
        raise InputError("model 'ro' has its own operator, so leave out the model or the operator.")
    weight = given.get("normal_weight", 0)
    if isinstance(weight, bool) or not isinstance(weight, Real) or not 0 <= float(weight) <= 1:
        raise InputError(f"normal_weight must be from 0 to 1, such as 0.8 for 80%; got {weight!r}.")
    return Question(
        instance=instance,
        gamma=checks.whole("gamma", given.get("gamma", 0)),
        model=model,
        operator=operator_for(instance, given.get("operator")),
        events=checked_events(instance, given.get("events")),
        normal_weight=float(weight),
        rules=rules_for(instance, **{name: given[name] for name in RULES if name in given}),
    )
