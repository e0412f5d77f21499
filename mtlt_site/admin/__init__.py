"""The Django admin: every table, under the same roles as the pages, writing through the same operation."""
