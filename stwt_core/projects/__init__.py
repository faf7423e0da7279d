"""The project file, and the sources from which a plan is opened."""
