"""The operator’s first page: am I within the cap, and what is left to do?"""
