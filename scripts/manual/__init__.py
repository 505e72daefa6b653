"""The manual: its examples, its reference and its site."""
