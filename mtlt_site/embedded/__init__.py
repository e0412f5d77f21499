"""The PostgreSQL server that runs from the data folder when `DATABASE_URL` names no other."""
