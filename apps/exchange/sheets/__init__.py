"""Spreadsheets as people save them, for the guesser and for taught forms alike. Nothing here knows a layout.

`opening` turns a file into the sheets of `grid`: CSV by `text`, XLSX by `workbook`, and XLS and ODS by `child`.
`cells` reads one cell as the value of a `field`, with `numbers`, `dates` and `units`. Findings and questions go to a
`report`. Nothing here touches the database.
"""
