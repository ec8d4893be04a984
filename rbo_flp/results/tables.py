"""Tables as HTML, for a notebook, the report and the book."""

from collections.abc import Iterable
from typing import Any

from markupsafe import Markup

from rbo_flp.results.wording import printable


def html_table(
    head: Iterable[Any], rows: Iterable[Iterable[Any]], words: int = 1, css: str = ""
) -> Markup:
    """The first `words` columns hold text, and the others numbers. `head` may be empty.

    Every cell is escaped, unless it is `Markup` already.
    """

    def line(tag: str, cells: Iterable[Any]) -> Markup:
        plain, number = Markup("<{0}>{1}</{0}>"), Markup('<{0} class="number">{1}</{0}>')
        texts = [cell if isinstance(cell, Markup) else printable(str(cell)) for cell in cells]
        marked = [
            (plain if k < words else number).format(tag, text) for k, text in enumerate(texts)
        ]
        return Markup("<tr>{}</tr>").format(Markup().join(marked)) if marked else Markup()

    # The two classes keep MathJax 2 and 3 away from ids such as $a$.
    return Markup(
        '<div class="{} mathjax_ignore tex2jax_ignore" tabindex="0">'
        "<table><thead>{}</thead><tbody>{}</tbody></table></div>"
    ).format(css, line("th", head), Markup().join(line("td", row) for row in rows))
