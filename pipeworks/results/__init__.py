"""The public solutions: a dress of units, and tables, over the SI state that `solve` makes."""
