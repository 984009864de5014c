"""The long report: how far the verdict carries, and what we add to the paper."""
