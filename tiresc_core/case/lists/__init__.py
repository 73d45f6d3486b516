"""The list reader: a planner's own list of towns and quantities, for New case, Bring my table and `tiresc import`."""
