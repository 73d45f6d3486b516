"""Speed, measured against a plain model in the same run. See docs/performance.md."""
