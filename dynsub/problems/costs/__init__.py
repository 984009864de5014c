"""What a set costs: a sum of prices, or the length of a route."""
