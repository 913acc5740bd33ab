"""The stages of LOSP. They take and return arrays, and know no host library."""
