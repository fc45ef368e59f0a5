"""How long samples are kept, and the record of their disposal."""
