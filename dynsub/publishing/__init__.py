"""Running the notebooks, and writing what they produce."""
