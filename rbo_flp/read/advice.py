"""One message for all that is wrong with an input, and the options that put it right."""

import os
import re
import shlex
from collections.abc import Iterable, Mapping
from typing import Any

from rbo_flp.problem.errors import InputError

Options = dict[str, Any]  # keywords of read_instance; None takes an option away


class Problem(InputError):
    """One obstacle. `advice` holds the options that remove it, unless a file must be edited.

    Advice never picks one of several readings: that takes a Placeholder.
    """

    def __init__(self, text: str, **advice: Any) -> None:
        super().__init__(text)
        self.advice = advice


class Placeholder:
    """A value that only the user knows. Until then, `stand_in` lets reading go on."""

    def __init__(self, name: str, stand_in: Any = 1.0) -> None:
        self.name, self.stand_in = name, stand_in

    def __repr__(self) -> str:
        return self.name


class Unreadable(InputError):
    """What `read_instance` raises. The command line words its ending in its own way."""

    problems: list[Problem]


def choice(flag: str, name: str, candidates: list[str]) -> tuple[str, Placeholder]:
    """A sentence that leaves a choice to the user, and the placeholder for it."""
    blank = Placeholder(name.upper(), candidates[0])
    return f"Choose with {flag}: {blank} is {' or '.join(map(quoted, candidates[:12]))}.", blank


def merged(options: Mapping[str, Any], advice: Mapping[str, Any]) -> Options:
    result = dict(options)
    for name, value in advice.items():
        earlier = result.get(name)
        if isinstance(value, Mapping):
            result[name] = merged(earlier or {}, value)
        elif isinstance(value, list) and earlier is not None:
            result[name] = several(earlier) + [v for v in value if v not in several(earlier)]
        else:
            result[name] = value
    return result


def several(value: Any) -> list[Any]:
    if value is None:
        return []
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def advised(options: Mapping[str, Any], problems: Iterable[Problem]) -> Options:
    for problem in problems:
        options = merged(options, problem.advice)
    return {name: value for name, value in options.items() if value is not None}


def message(problems: list[Problem], command: str) -> str:
    lines = [str(problem).replace("\n", " ") for problem in problems]
    if len(lines) > 1:
        numbered = (f"  {k}. {line}" for k, line in enumerate(lines, 1))
        lines = [f"There are {len(lines)} things to settle.", *numbered]
    if not any(problem.advice for problem in problems):
        return "\n".join(lines)
    steps = ["edit the files as above"] * (not all(problem.advice for problem in problems))
    if blanks := _placeholders(advised({}, problems)):
        steps.append(f"replace {', '.join(blanks)} with your own value{'s' * (len(blanks) > 1)}")
    lead = ", ".join([*steps, "and run:"]) if steps else "if that is what you mean, run:"
    return "\n".join([*lines, lead[0].upper() + lead[1:], f"  {command}"])


def _placeholders(value: Any) -> list[str]:
    if isinstance(value, Mapping):
        return [name for item in value.items() for part in item for name in _placeholders(part)]
    return [value.name] if isinstance(value, Placeholder) else []


def quoted(word: str) -> str:
    """One word of a command, for this system's shell."""
    if re.fullmatch(r"[\w@+=:,./-]+" if os.name != "nt" else r"[\w=:./\\-]+", word):
        return word
    return '"' + word.replace('"', '""') + '"' if os.name == "nt" else shlex.quote(word)
