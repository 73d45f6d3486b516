"""Why a case has no plan, or no exact one."""
