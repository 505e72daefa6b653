"""The figures. Each module has `draw(settings, inputs)`, which returns a figure or a list of them."""
