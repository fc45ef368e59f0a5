"""The guesser: reading a spreadsheet whose layout nobody has taught. Where it is unsure, it asks or refuses.

It starts from the grids of `apps.exchange.sheets`, and does not touch the database. `table.read_table` takes the first
three steps, `drafts.read_tests` the last two, and `one_test.read_one_test` all five.

1. `locating` cuts a sheet into `blocks`: tables that run down (`header_rows`, `table_rows`, `panels`), tables that run
   `across`, and `notes`. `reshaping` gives each reading one column. `signs` tells what a cell looks like.
2. `matching` gives each column one of the `fields`, by `headings` in the `vocabulary` and by `clues` in its cells.
   `choosing` keeps the sheets and tables of this test, and `answers` leaves out what the sheet works out itself.
3. `trimming` drops the rows that hold no readings, and `values` reads the rest, in their `column_units`.
4. `drafts` tells which test each row belongs to, with `grouping` and `specimens`.
5. `building` makes a test's readings, `settling` restates what a sheet gives in its own way, and `stack` checks sieves.

A layout that these do not read is for the user to teach (`apps.exchange.forms`), not a reason for another rule here.
"""
