"""What we write: saved results and instances, the report, and the workbook to fill in."""
