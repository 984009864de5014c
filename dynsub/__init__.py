"""Subset selection under a budget that changes."""
