"""Pictures to be rated or learnt from."""
