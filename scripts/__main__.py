"""`python -m scripts TASK LOG` runs one job of the workflow.

Standard input has two lines of JSON, which may be too long for a command line: the task's settings, and its files as
{"inputs": {NAME: PATH}, "outputs": {NAME: PATH}}.
"""

import sys

from . import fork_server

if __name__ == "__main__":
    name, log = sys.argv[1:]
    status = fork_server.submit(name, log)
    if status is None:
        from . import task

        status = task.main(name, log)
    sys.exit(status)
