"""The treecode, which sums in linear time on the circle and the sphere, and the two wrappers that accelerate it."""
