"""From a case to an audited plan: HiGHS, worker processes, the cache and infeasibility."""
