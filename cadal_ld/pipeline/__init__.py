"""One run over the sources: read, map, check, and settle which record is which book."""
