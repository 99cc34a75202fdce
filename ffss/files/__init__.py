"""Reading shops, and writing tables.

Bytes become a grid of cells (`delimited`, `workbook`). One of the `layouts` turns that into the
tidy `table`. The `validator` makes a Shop of it, and `doubts` notes what looks like a mistake.
"""
