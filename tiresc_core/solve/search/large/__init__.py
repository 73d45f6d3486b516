"""The search of a matrix too large for branch and bound on the whole: `improve.py` finds designs, `prove.py` bounds."""
