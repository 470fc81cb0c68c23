"""Fixed-layout binary protocols, with codecs built from layout files."""
