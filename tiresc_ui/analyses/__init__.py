"""The parts of the Trade-offs and Sensitivity pages."""
