"""The figures. Each module's `run` draws one, and `common.figure_task` saves it."""
