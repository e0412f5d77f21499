"""Figures that look off by orders of magnitude: one check for every way in, and the user's word that they are right."""
