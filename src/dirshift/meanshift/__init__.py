"""Mean shift clustering at one bandwidth. Start reading at `fit`."""
