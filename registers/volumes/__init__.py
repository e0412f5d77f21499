"""Heat delivered and revenue, by network, category and month."""
