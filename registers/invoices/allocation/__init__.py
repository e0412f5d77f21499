"""Every invoiced euro in its month of delivery: allocated, excluded or waiting."""
