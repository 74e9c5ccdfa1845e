"""From a grid of cells to the parts of a Study. ``layouts/`` has a file for each program's export."""
