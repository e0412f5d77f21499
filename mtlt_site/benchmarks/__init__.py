"""What `mtlt benchmark` measures. Each part makes invented data in a folder of its own: see docs/performance.md."""
