"""The Pyomo model, in natural units."""
