"""A format a file, from bytes to a grid of cells, and what one cell can say."""
