"""What users call: `solve`, `compare` and `Tracker`, with their results."""
