"""The plan, its calendar and uncertainty, and generated instances."""
