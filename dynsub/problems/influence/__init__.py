"""Influence under the independent cascade model, and its three estimators."""
