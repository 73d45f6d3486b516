"""The checks across rows and tables, a module for each subject. errors.py and warnings.py list them."""
