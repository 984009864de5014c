"""The protocol: budget walks, profiles, the runner and the run store."""
