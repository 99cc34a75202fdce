"""Reading shops, and writing tables.

`reading` runs the steps. Bytes become cells (`delimited`, `workbook`, `benchmark`), among which
`layout` finds the table. `roles` and `totals` propose what each column and row is, unless the
user's `options` say so. `building` makes a Shop from the roles, and `notices` names the guesses.

Three rules hold for every layout:

1. Nothing is left out unseen. `accounting` compares the file's cells with the shop.
2. A weak guess is a warning. `notices` gives it, and never changes the table.
3. A cause is named only on evidence, and advice is an option that `table` writes out.
"""
