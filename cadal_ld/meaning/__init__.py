"""What a cataloguer's text means: names, dates, languages, identifiers and classes."""
