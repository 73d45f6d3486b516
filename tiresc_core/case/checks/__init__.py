"""What is wrong with a case, and what is valid but probably unmeant."""
