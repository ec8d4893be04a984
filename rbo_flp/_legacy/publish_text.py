"""What earlier releases' chapters found beside `listed`."""

from rbo_flp.book.timings.records import provenance  # noqa: F401
