"""Years filed with ARERA before the operator kept this register: what was sent, as it was sent."""
