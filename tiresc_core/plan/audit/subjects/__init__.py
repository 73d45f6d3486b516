"""The twin of each subject of the model: `check` tests its rules, and `post` books its lines of profit."""
