"""Running the notebooks: papermill, their parameters, and their pages."""
