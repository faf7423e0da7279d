"""From a file to a plan: cells, then tables, then the plan."""
