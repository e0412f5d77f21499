"""What a release offered and the product no longer uses. Only `registers.former_names` leads here."""
