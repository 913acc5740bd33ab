"""What a query returns besides a set, and how that is built and drawn."""
