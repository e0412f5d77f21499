"""Who may do what: accounts, roles and the guards on every route."""
