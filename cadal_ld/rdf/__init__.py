"""Records as triples: the mapping, the SHACL gate and the RDF syntaxes."""
