"""The model as scaled arrays, HiGHS on them, and the way back to a result."""
