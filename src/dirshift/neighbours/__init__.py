"""Every search for nearest neighbours, close pairs and duplicates."""
