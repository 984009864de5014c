"""What is optimized: objectives, costs, and the paper's instances and constructions."""
