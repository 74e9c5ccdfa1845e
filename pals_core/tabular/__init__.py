"""From bytes to a grid of cells: encodings, delimiters, workbooks, archives and numbers."""
