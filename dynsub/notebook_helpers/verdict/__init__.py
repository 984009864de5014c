"""The verdict: its picture, and the checklist of the paper's statements."""
