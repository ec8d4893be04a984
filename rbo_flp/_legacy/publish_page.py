"""The page on which earlier releases' first chapter sets its scoreboard."""

import re
from typing import Any

from IPython.display import HTML, display
from markupsafe import Markup

from rbo_flp.book.prose import page
from rbo_flp.output.writing import frame_bytes
from rbo_flp.results.tables import html_table


class Page(page.Page):
    def markup_table(self, name: str, head: str, rows: list[str], caption: str, data: Any) -> None:
        titles, *body = [
            [Markup(cell) for cell in re.findall(r"(?s)<t[hd]>(.*?)</t[hd]>", row)]
            for row in (head, *rows)
        ]
        display(HTML(html_table(titles, body, css="book-table")))
        self._caption(caption, {f"{name}.csv": frame_bytes(data)})
