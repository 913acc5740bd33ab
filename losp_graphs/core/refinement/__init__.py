"""The refinement: a ranking that grows in rounds, and a fitted choice of where to cut it."""
