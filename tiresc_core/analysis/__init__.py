"""Questions that take many solves: the frontier, sweeps, stress tests and comparisons."""
