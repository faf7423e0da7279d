"""Finding tables in a grid, and naming their columns."""
