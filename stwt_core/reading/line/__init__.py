"""The sheets that describe the line rather than its jobs: stages, changeovers, holidays and settings."""
