"""The engine behind the dashboard and the command line. Internal: programs import `tiresc` instead."""
