"""One module a format. Each tests whether a `Document` fits it, and reads one as a `Listing`."""
