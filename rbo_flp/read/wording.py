"""The one place that words options: as flags for the command line, as arguments for Python."""

import os
import re
import shlex
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from rbo_flp.problem.doubts import WARNING
from rbo_flp.read.messages import Arguments, Doubt, Note, Placeholder, Question, advised, several
from rbo_flp.read.plan import ROLES


class Dialect(NamedTuple):
    options: Callable[[Arguments], str]
    value: Callable[[str], str]


def sentence(note: Note, dialect: Dialect) -> str:
    parts = [WARNING + note.text if isinstance(note, Doubt) else note.text]
    for cure in note.cures:
        choices = "".join(
            f", where {blank} is {' or '.join(map(dialect.value, blank.choices))}"
            for blank in _placeholders(cure.options)
            if blank.choices
        )
        parts.append(f"{cure.words} {dialect.options(cure.options)}{choices}.")
    return " ".join(parts)


def message(questions: list[Question], dialect: Dialect, command: str) -> str:
    """All that must be settled, and then the `command` that settles it."""
    lines = [sentence(question, dialect).replace("\n", " ") for question in questions]
    if len(lines) > 1:
        numbered = (f"  {k}. {line}" for k, line in enumerate(lines, 1))
        lines = [f"There are {len(lines)} things to settle.", *numbered]
    if not any(question.advice for question in questions):
        return "\n".join(lines)
    steps = [] if all(question.advice for question in questions) else ["edit the files as above"]
    if blanks := [blank.name for blank in _placeholders(advised({}, questions))]:
        steps.append(f"replace {', '.join(blanks)} with your own value{'s' * (len(blanks) > 1)}")
    lead = ", ".join([*steps, "and run:"]) if steps else "if that is what you mean, run:"
    return "\n".join([*lines, lead[0].upper() + lead[1:], f"  {command}"])


def _placeholders(value: Any) -> list[Placeholder]:
    if isinstance(value, Mapping):
        return [blank for item in value.items() for part in item for blank in _placeholders(part)]
    return [value] if isinstance(value, Placeholder) else []


def flag(keyword: str) -> str:
    return "--column" if keyword == "columns" else "--" + keyword.replace("_", "-")


def flag_words(options: Arguments) -> Iterator[str]:
    for keyword, value in options.items():
        if value is True or value is None:
            yield flag(keyword)
            continue
        if isinstance(value, Mapping):
            texts = [f"{k}" if v is None else f"{k}={_text(v)}" for k, v in value.items()]
        else:
            texts = list(map(_text, several(value) if keyword == "no_route" else [value]))
        for text in texts:
            yield from [f"{flag(keyword)}={text}"] if text[:1] == "-" else [flag(keyword), text]


def _text(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(map(str, value))
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def quoted(word: str) -> str:
    """One word of a command, for this system's shell."""
    if re.fullmatch(r"[\w@+=:,./-]+" if os.name != "nt" else r"[\w=:./\\-]+", word):
        return word
    return '"' + word.replace('"', '""') + '"' if os.name == "nt" else shlex.quote(word)


def _argument(keyword: str, value: Any) -> str:
    if isinstance(value, os.PathLike):
        return f"{keyword}={str(value)!r}"
    if isinstance(value, Mapping) and value and all(part is None for part in value.values()):
        return ", ".join(f"{keyword}[{key!r}]" for key in value)
    is_frame = keyword in ROLES and not isinstance(value, str | Placeholder)
    return keyword if value is None else f"{keyword}={keyword if is_frame else repr(value)}"


FLAGS = Dialect(lambda options: " ".join(map(quoted, flag_words(options))), quoted)
PYTHON = Dialect(lambda options: ", ".join(_argument(*item) for item in options.items()), repr)
