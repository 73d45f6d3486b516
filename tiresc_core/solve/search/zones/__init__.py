"""The search under single sourcing, where thousands of binaries tie each town to one centre."""
