"""Files in and out. The book's page on file formats states the rules.

Start at `reading`. Two formats need no guessing: `native` (our own) and `orlib`. For any other
input it runs `assembly`, one attempt through the steps below. An obstacle raises a Problem
(`advice`) with the options that remove it, and `reading` tries again with those (`request`), so
that one message can list them all. A choice between readings is always left to the user.

1. Cells. `sources` lists the files and sheets; `text` and `formats` turn each into a grid
   (`grids`). `parts` and `views` cut and turn grids, and `sheets` finds their headers.
2. Which table is which. `roles` decides. Its evidence is headings (`names`, `tables`), shared ids
   (`links`) and sizes (`shapes`); `matching` weighs them for a cost table.
3. Sites and customers. `members` finds their ids and fields, and `places` divides a list of both.
   `absent`, `strays` and `repeats` ask about missing columns and odd rows.
4. Routes. `routes` reads a cost table, laid out (`layout`) as a `matrix` or `long`; `coordinates`
   can stand in for it. `pricing` makes unit costs of either.
5. Values. `numbers` reads cells, and `units` what headings say about them.
6. Notes. `notes` says what was read, and `hints` warns of what may have been meant.

Out: `saving` writes results and `loading` reads them back; `report` is the page for a manager,
`overview` the text of `rbo-flp check`, and `template` the workbook to fill in. All files go
through `writing`.
"""
