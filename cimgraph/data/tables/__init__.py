"""Reading users' tables: from a file to cells, and from cells to one row for each subject."""
