"""What `mtlt benchmark` measures. Each part invents its own data: see docs/developing/performance.md."""
