"""The reader's notes as a result shows them: without the warnings that its rules have answered."""

import ast
import re
import shlex
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING

from rbo_flp.problem import doubts
from rbo_flp.problem.labels import split_ids
from rbo_flp.results.facts import is_given

if TYPE_CHECKING:
    from rbo_flp.results.result import Result

SITE_RULES = ("keep_open", "keep_closed", "protected")
# How the reader ends a warning on a column that marks sites.
_ASKS_FOR_RULE = re.compile(r"add --(keep-open|keep-closed|protected)[ =](.+)\.\Z", re.DOTALL)
_ASKS_IN_PYTHON = re.compile(r"add (keep_open|keep_closed|protected)=\[(.+)\]\.\Z")


def input_notes(result: "Result") -> list[str]:
    rules = {name: getattr(result, name) for name in SITE_RULES}
    if is_given(result):
        closed = set(result.instance.facility_ids) - set(result.open)
        rules |= {"keep_open": result.open, "keep_closed": closed}
    notes = unheeded(result.instance.notes, rules)
    # An instance made in Python has no notes, and may still need this warning.
    unreached = doubts.unreached_customers(result.instance)
    if unreached and not any(unreached in note for note in notes):
        notes.append(doubts.WARNING + unreached)
    return notes


def unheeded(notes: Iterable[str], rules: Mapping[str, Collection[str]]) -> list[str]:
    """`rules` has the sites under each rule, which the reader cannot know."""
    return [note for note in notes if not _is_heeded(note, rules)]


def _is_heeded(note: str, rules: Mapping[str, Collection[str]]) -> bool:
    if asked := _ASKS_IN_PYTHON.search(note):
        with suppress(ValueError, SyntaxError, TypeError):  # a note that the reader did not write
            return set(ast.literal_eval(f"[{asked[2]}]")) <= set(rules[asked[1]])
    if not (asked := _ASKS_FOR_RULE.search(note)):
        return False
    ruled = set(rules[asked[1].replace("-", "_")])
    return set(split_ids(_unquoted(asked[2]), ruled)) <= ruled


def _unquoted(word: str) -> str:
    if word.startswith('"'):  # for Windows
        return word[1:-1].replace('""', '"')
    try:
        return " ".join(shlex.split(word)) if word.startswith("'") else word
    except ValueError:  # a note that the reader did not write
        return word
