"""The target `statistics`: simulations of the tests in `dirshift.stats`, and of confidence regions."""
