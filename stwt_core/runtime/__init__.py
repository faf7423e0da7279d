"""Threads, progress, stopping, the store and executors."""
