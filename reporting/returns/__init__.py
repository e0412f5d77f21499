"""A sealed version as one zip that travels between installations, and what a regulator makes of one."""
