"""What a return discloses beside its figures: departures, exclusions, and the tie to the invoices."""
