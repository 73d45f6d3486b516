"""One module for each subject of the model, with its quantities, rules and accounts. `network.py` lists them."""
