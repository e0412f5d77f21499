"""The pages: entering the installation, an operator's people, and the administrator's users."""
