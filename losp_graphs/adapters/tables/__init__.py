"""The one reading of a table of edges, be it text, a frame, or the attributes in a file."""
