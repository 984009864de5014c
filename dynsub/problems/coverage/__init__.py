"""Maximum coverage, with its exact optima and upper bounds."""
