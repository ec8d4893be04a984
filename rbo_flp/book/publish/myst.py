"""The book's MyST Markdown as plain Markdown, which JupyterLab and Colab can show."""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import takewhile
from pathlib import Path

import pybtex.database
from pybtex.richtext import Text

from rbo_flp.book.publish.exercises import Exercise, all_exercises

_FENCE = re.compile(r"\s*(?P<mark>`{3,}|:{3,}) ?(?:\{(?P<name>[\w:-]+)\})?\s*(?P<title>[^`]*)")
_OPTION = re.compile(r"\s*:([\w-]+):(\s.*)?")
_TARGET = re.compile(r"^\([\w:.-]+\)=\s*$")
# Code spans are matched too, so that nothing inside one is taken for a role.
_ROLE = re.compile(r"\{(?P<role>[a-z:]+)\}`(?P<text>[^`]+)`|`[^`]*`")
_PAGE_LINK = re.compile(r'<a href="(?!\w+:)[^"]*\.html[^"]*">(.*?)</a>')
_UNNAMED = ("admonition", "dropdown")  # their title says it all


class Plain:
    """Links into the book become their text, since a downloaded notebook travels alone."""

    def __init__(self, root: Path) -> None:
        self._root = root

    def __call__(self, markdown: str) -> str:
        text = "\n".join(self._lines(iter(markdown.splitlines())))
        return without_page_links(text).strip("\n")

    def title(self, page: str) -> str:
        return re.findall(r"(?m)^# (?!%%)(?:# )?(.+)", self._pages[Path(page).stem])[0]

    @cached_property
    def exercises(self) -> dict[str, Exercise]:
        return all_exercises(self._root)

    def exercises_of(self, chapter: str) -> list[Exercise]:
        return [exercise for exercise in self.exercises.values() if exercise.chapter == chapter]

    def _lines(self, lines: Iterator[str]) -> Iterator[str]:
        for line in lines:
            fence = _FENCE.fullmatch(line)
            if not fence:
                line = re.sub(r"\$\$ *\([\w:.-]+\)\s*$", "$$", _TARGET.sub("", line))
                yield _ROLE.sub(self._role, line)
                continue
            body = _body(lines, fence)
            if fence["name"]:
                yield from self._directive(fence["name"], fence["title"].strip(), body)
            else:
                yield from (line, *body, line[: fence.end("mark")])

    def _directive(self, name: str, title: str, body: list[str]) -> Iterator[str]:
        options = {}
        while body and (option := _OPTION.fullmatch(body[0])):
            options[option[1]] = (option[2] or "").strip()
            body.pop(0)
        if name == "math":
            yield from ("$$", *filter(str.strip, [title, *body]), "$$")
            return
        if name == "solution-end":
            heading = "---"
        elif name == "exercise":
            heading = f"#### {self.exercises[options['label']].name}"
        elif name.startswith("solution"):
            heading = f"**Solution to {self.exercises[title].name}**"
        else:
            kind = "" if name in _UNNAMED else name.capitalize()
            heading = f"**{': '.join(filter(None, [kind, title]))}**"
        # Not a quotation, in which JupyterLab would typeset the > of a displayed equation.
        yield from ("", heading, "", *self._lines(iter(body)))

    def _role(self, match: re.Match[str]) -> str:
        role, text = match["role"], match["text"]
        if not role:
            return match[0]
        if role.startswith("cite"):
            works = [self._work(key.strip()) for key in text.split(",")]
            if role == "cite:t":
                return ", ".join(f"{authors} ({year})" for authors, year in works)
            return "(" + "; ".join(f"{authors}, {year}" for authors, year in works) + ")"
        if worded := re.fullmatch(r"(?s)(.+?)\s*<[^<>]+>", text):
            return worded[1]
        if role == "doc" and Path(text).stem in self._pages:
            return f"*{self.title(text)}*"
        if role in ("ref", "numref") and text in self.exercises:
            return f"Exercise {self.exercises[text].number}"
        if role in ("ref", "numref"):
            return f"*{self._sections.get(text, text)}*"
        return {"term": text, "eq": f"({text})", "math": f"${text}$"}.get(role, f"`{text}`")

    def _work(self, key: str) -> tuple[str, str]:
        entry = self._bibliography.entries[key]
        people = entry.persons.get("author") or entry.persons["editor"]
        names = [str(Text.from_latex(" ".join(p.prelast_names + p.last_names))) for p in people]
        authors = f"{names[0]} et al." if len(names) > 2 else " and ".join(names)
        return authors, entry.fields["year"]

    @cached_property
    def _bibliography(self) -> pybtex.database.BibliographyData:
        return pybtex.database.parse_file(self._root / "book" / "references.bib", encoding="utf-8")

    @cached_property
    def _pages(self) -> dict[str, str]:
        paths = [*self._root.glob("notebooks/*.py"), *self._root.glob("book/*.md")]
        return {path.stem: path.read_text(encoding="utf-8") for path in paths}

    @cached_property
    def _sections(self) -> dict[str, str]:
        """Their titles, by label."""
        return dict(re.findall(r"\((\S+)\)=\n[#\s]+(.+)", "\n".join(self._pages.values())))


def without_page_links(text: str) -> str:
    return _PAGE_LINK.sub(r"\1", text)


def _body(lines: Iterator[str], fence: re.Match[str]) -> list[str]:
    return list(takewhile(lambda line: line.strip() != fence["mark"], lines))
