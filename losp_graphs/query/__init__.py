"""From options and seeds to a ranking and its cut, for one query or for many."""
