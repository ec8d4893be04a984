"""From tables and options to a Plan, or to a Question. Start at `planning`.

Which table is which: `catalog` and `reshaping` list them, and `roles` decides, by headings
(`vocabulary`, `columns`) and by how a cost table would lie (`shared_ids`, `layouts`).
Sites and customers: `places`, `quantities`, `coordinates`, `odd_rows`. Routes: `routes`, and the
`pairs` of a `matrix` or a `long` table. What the numbers mean: `units`, `conversions`.
"""
