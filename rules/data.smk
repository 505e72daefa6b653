# The data files, if they are not on this machine.

import time


# A failure is recorded rather than raised, so that all that needs no data is still built. The parameter `attempt`
# differs in every run, so that each one tries again.
checkpoint download:
    input:
        code=code("download"),
    output:
        failure="work/downloads/{dataset}.txt",
    log:
        "logs/downloads/{dataset}.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
        runtime=30,
    params:
        task="download",
        settings=encoded(lambda wildcards: PLAN.datasets[wildcards.dataset]),
        files=named_files,
        attempt=time.time(),
    shell:
        RUN


rule download_public:
    input:
        code=code("benchmark.download"),
    output:
        present="work/public/{name}",
    log:
        "logs/downloads/public/{name}.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
        runtime=30,
    params:
        task="benchmark.download",
        settings=encoded(lambda wildcards: PLAN.download_settings(wildcards.name)),
        files=named_files,
    shell:
        RUN


onsuccess:
    warn_of_missing_data()


onerror:
    warn_of_missing_data()
