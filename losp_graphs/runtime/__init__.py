"""What runs the code: compilation and its cache, workers, progress bars and extras."""
