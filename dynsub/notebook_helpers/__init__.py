"""Drawings and measurements, each under the name of the notebook that it serves."""
