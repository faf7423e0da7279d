"""Experiments made of independent units: sweeps and the paper's study."""
