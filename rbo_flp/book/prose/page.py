"""What a notebook shows: sentences, figures and tables, each also saved as a file."""

import base64
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import HTML, Markdown, display
from matplotlib.axes import Axes

from rbo_flp.output.writing import frame_bytes, write_files
from rbo_flp.plots.style import png_bytes
from rbo_flp.results.tables import html_table


def say(text: str) -> None:
    """Prose that is computed, so it stays true when the parameters change."""
    display(Markdown(text))


class Page:
    """Shows a chapter's figures and tables, and saves each in `outputs/<name>/`."""

    def __init__(self, name: str) -> None:
        self.folder = Path("outputs") / name

    def figure(
        self, name: str, picture: Axes, data: pd.DataFrame | None, alt: str, caption: str
    ) -> None:
        """Show the figure that `picture` is part of. `data` is what it plots, for the CSV."""
        png = png_bytes(picture)
        files = {f"{name}.png": png} | ({} if data is None else {f"{name}.csv": frame_bytes(data)})
        image = {"image/png": base64.b64encode(png).decode(), "text/plain": alt}
        display(image, raw=True, metadata={"image/png": {"width": 560, "alt": alt}})
        self._caption(caption, files)

    def table(
        self,
        name: str,
        table: pd.DataFrame,
        caption: str,
        formats: str | dict[str, str] = "{:,.2f}",
        data: pd.DataFrame | None = None,
    ) -> None:
        """`formats` is for floats: one for all, or one for each column. The CSV holds `data`."""

        def cell(value: Any, column: Any) -> str:
            if isinstance(value, tuple):
                return ", ".join(value) or "none"
            if isinstance(value, float):
                pattern = formats if isinstance(formats, str) else formats.get(column, "{:,.2f}")
                return "–" if pd.isna(value) else pattern.format(value)
            return value if isinstance(value, str) else str(value)  # `Markup` stays markup

        flat = table.reset_index() if any(table.index.names) else table
        rows = [map(cell, row, flat.columns) for row in flat.itertuples(index=False)]
        display(HTML(html_table(flat.columns, rows, css="book-table")))
        self._caption(caption, {f"{name}.csv": frame_bytes(table if data is None else data)})

    def _caption(self, caption: str, files: dict[str, bytes]) -> None:
        write_files(self.folder, files)
        links = " ".join(
            f'<a href="{self.folder.as_posix()}/{file}">{file[-3:].upper()}</a>' for file in files
        )
        say(f'<span class="book-caption">{caption} {links}</span>')
