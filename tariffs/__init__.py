"""What the law allows: rule sets, market values, the method, contracts and results."""
