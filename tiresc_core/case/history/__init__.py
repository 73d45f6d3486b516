"""The changes made to a case, in order, so that any one can be taken out again."""
