"""Schedules, scenarios, estimates and evaluation."""
