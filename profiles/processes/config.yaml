# A stand-in for a cluster: each job is submitted as a separate process on this machine.
executor: cluster-generic
cluster-generic-submit-cmd: sh -c 'sh "$0" >/dev/null 2>&1 & echo $!'
jobs: 2
seconds-between-status-checks: 1
