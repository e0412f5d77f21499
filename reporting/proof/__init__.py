"""Proof from outside the installation: time stamps on seals and heads, and the signed return."""
