"""From the text of a parameter, as typed after `-p`, to its value."""

import re
from contextlib import suppress
from typing import Any

import yaml

from rbo_flp.problem.errors import InputError

_EXAMPLES = {
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    list[float]: "a list of numbers such as 0,1,2",
    list[str]: "a list of names such as Leeds,York",
    dict: 'a mapping such as "{cost_per_km: 0.05}"',
}


class _Loader(yaml.SafeLoader):
    """PyYAML takes 12e-1 for text, unless it has a point and its exponent has a sign."""


_Loader.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"[-+]?(\d+\.?\d*|\.\d+)[eE][-+]?\d+$"), "+-.0123456789"
)


def read_parameters(names: dict[str, Any], **kinds: Any) -> None:
    """Give the parameters in `names` their types, since papermill passes `0,1,2` as text.

    Each downloaded notebook calls this after its parameters.

    >>> names = {"gammas": "0,1", "read_options": "{cost_per_km: 12e-1}"}
    >>> read_parameters(names, gammas=list[float], read_options=dict)
    >>> names
    {'gammas': [0, 1], 'read_options': {'cost_per_km': 1.2}}
    """
    for name, kind in kinds.items():
        if isinstance(names.get(name), str | int | float):
            names[name] = from_text(name, str(names[name]), kind)


def from_text(name: str, text: str, kind: Any) -> Any:
    with suppress(ValueError, yaml.YAMLError):
        if kind in (str, int, float):
            return kind(text)
        if kind == list[str]:  # this loader leaves an id such as 010 alone
            value = yaml.load(f"[{text.strip('[]')}]", yaml.BaseLoader)
            is_right = all(isinstance(item, str) for item in value)
        elif kind == list[float]:
            value = yaml.load(f"[{text.strip('[]')}]", _Loader)
            is_right = bool(value) and all(type(item) in (int, float) for item in value)
        else:
            value = yaml.load(text, _Loader)
            is_right = isinstance(value, kind)
        if is_right:
            return value
    raise InputError(f"The parameter {name} must be {_EXAMPLES.get(kind, 'YAML')}; got {text!r}.")
