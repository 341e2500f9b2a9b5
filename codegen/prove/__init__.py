"""The identities that a spec must satisfy. A false one raises `ProofError`."""
