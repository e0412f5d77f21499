"""What the regulator sees: returns sealed here or received, across operators."""
