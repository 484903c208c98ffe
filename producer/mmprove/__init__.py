"""The untrusted producer: it searches for proofs and writes them for mmcheck to replay."""
