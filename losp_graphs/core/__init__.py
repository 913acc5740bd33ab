"""The stages of a query. They take and return arrays, and know no host library."""
