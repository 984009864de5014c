"""What the three derivation notebooks share: drawing, and stepping compiled searches."""
