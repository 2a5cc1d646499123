"""Every setting, declared once, and where it is read from."""
