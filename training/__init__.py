"""Fitting the refinement's scorer. Run `python -m training --help`."""
