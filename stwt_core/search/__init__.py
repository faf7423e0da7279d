"""One algorithm a file. Each is a function from a `Search` to an order, listed in `algorithms.py`."""
