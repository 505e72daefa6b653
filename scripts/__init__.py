"""What the workflow runs.

A task is a module with `run(settings, inputs, outputs)`. The last two are `Files`, under the names that the rule
gives them.
"""
