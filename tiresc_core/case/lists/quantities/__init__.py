"""From the numbers of a list to tires or tonnes per period: separators, units, dates and histories."""
