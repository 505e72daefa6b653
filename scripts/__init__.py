"""What the workflow runs. Each task is a module with `run(settings, inputs, outputs)`."""
