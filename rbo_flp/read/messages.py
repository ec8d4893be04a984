"""Notes, warnings and questions as data: a fact, and the options that would change it."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from rbo_flp.problem.errors import InputError

Arguments = dict[str, Any]  # keywords of read_instance; None takes an option away


@dataclass(frozen=True, repr=False)
class Placeholder:
    """A value that only the user knows. Until then, `stand_in` lets reading go on."""

    name: str
    stand_in: Any = 1.0
    choices: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return self.name


class Cure:
    """Options, and the words that lead up to them. It never picks one of several readings."""

    def __init__(self, words: str, /, **options: Any) -> None:
        self.words, self.options = words, options


class Note:
    def __init__(self, text: str, *cures: Cure) -> None:
        self.text, self.cures = text, cures


class Doubt(Note):
    """A warning: the answer may not be the one that the user means."""


class Question(Note, InputError):
    """An obstacle. The command to paste takes the first cure, unless a file must be `edit`ed."""

    def __init__(self, text: str, *cures: Cure, edit: bool = False) -> None:
        super().__init__(text, *cures)
        self.advice = cures[0].options if cures and not edit else {}

    def __str__(self) -> str:
        return self.text


Log = list[Note]  # a Question in it needs an edit, and did not stop the reading


def faults(log: Log) -> list[Question]:
    return [note for note in log if isinstance(note, Question)]


@contextmanager
def gathering(log: Log) -> Iterator[None]:
    """Go on after a Question that needs an edit, so that all such share one message."""
    try:
        yield
    except Question as question:
        if question.advice:
            raise
        log.append(question)


def one_of(name: str, choices: list[str]) -> Placeholder:
    return Placeholder(name.upper(), choices[0], tuple(choices[:12]))


def choose_column(key: str, choices: list[str], name: str = "") -> Cure:
    blank = one_of(name or f"{key.rpartition('.')[2]}_column", choices)
    return Cure("Choose with", columns={key: blank})


def advised(options: Mapping[str, Any], questions: Iterable[Question]) -> Arguments:
    for question in questions:
        options = merged(options, question.advice)
    return merged({}, options)


def merged(options: Mapping[str, Any], changes: Mapping[str, Any]) -> Arguments:
    result = dict(options)
    for name, value in changes.items():
        earlier = result.get(name)
        if isinstance(value, Mapping) and isinstance(earlier, Mapping):
            value = merged(earlier, value) or None
        elif isinstance(value, list) and earlier is not None:
            value = several(earlier) + [v for v in value if v not in several(earlier)]
        result[name] = value
    return {name: value for name, value in result.items() if value is not None}


def several(value: Any) -> list[Any]:
    if value is None:
        return []
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
