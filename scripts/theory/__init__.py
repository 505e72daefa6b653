"""The theorems as experiments."""
