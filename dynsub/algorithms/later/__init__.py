"""Algorithms that the paper does not have."""
