"""The derivation, the written working and the answer check."""
