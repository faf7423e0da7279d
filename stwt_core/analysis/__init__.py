"""Comparison, risk, stability, sweeps and the study."""
