"""Why a case has no plan, or no exact one. `infeasibility.py` is the way in, and describes the method."""
