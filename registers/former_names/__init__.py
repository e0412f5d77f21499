"""Answers to the names that a release offered and that have since moved. The product itself uses none of them."""
