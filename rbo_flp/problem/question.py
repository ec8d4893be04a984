"""What is asked, as opposed to how it is solved."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from rbo_flp.problem import checks
from rbo_flp.problem.errors import InputError
from rbo_flp.problem.instance import Instance
from rbo_flp.problem.rules import RULES, Rules, rules_for

MODELS = ("ro", "rbo")


@dataclass(frozen=True, eq=False)
class Question:
    instance: Instance
    gamma: int
    model: str
    rules: Rules

    def arguments(self) -> dict[str, Any]:
        """As `solve` takes them, and as a result records them."""
        asked = {"instance": self.instance, "gamma": self.gamma, "model": self.model}
        return asked | self.rules.arguments()

    def but(self, **changes: Any) -> "Question":
        return question_from(self.arguments() | changes)


def question_from(given: Mapping[str, Any]) -> Question:
    """Check a public function's arguments, its `locals()`. What it lacks has its usual default."""
    instance, model = given["instance"], given.get("model", "rbo")
    if not isinstance(instance, Instance):
        raise InputError("instance must be an Instance; read_instance makes one from files.")
    checks.choice("model", model, MODELS)
    rules = rules_for(instance, **{name: given[name] for name in RULES if name in given})
    return Question(instance, checks.whole("gamma", given.get("gamma", 0)), model, rules)
