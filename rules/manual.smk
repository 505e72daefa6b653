# The manual's pictures and reference. A picture comes from running the code on its page.

PICTURES_OF_PAGE = {
    "tutorial": ["map", "explorer"],
    "examples/earthquakes": ["sequences"],
    "examples/sky": ["galaxies", "stars"],
    "examples/joints": ["joints"],
    "examples/wind": ["rose", "polar"],
    "examples/proteins": ["backbone"],
    "examples/palaeomagnetism": ["reversal"],
    "examples/turtles": ["turtles"],
    "examples/text": ["topics"],
    "extending": ["separation"],
}
# The pages download these, unless they are at hand.
FILE_OF_PAGE = {"examples/palaeomagnetism": "originals/sites.txt", "examples/turtles": "originals/B3.csv"}
EXPLORER = sorted((ROOT / "src/dirshift/plot/explorer/static").iterdir())


for page, stems in PICTURES_OF_PAGE.items():

    rule:
        name:
            f"manual_{Path(page).name}"
        input:
            page=f"{ROOT}/docs/{page}.md",
            data=(
                (lambda wildcards: users_files("earthquakes"))
                if page == "tutorial"
                else at_hand(FILE_OF_PAGE.get(page))
            ),
            code=code("manual.examples"),
            style=LIBRARY + EXPLORER,
            compiled=COMPILED,
        output:
            **{stem: f"docs/images/{stem}.png" for stem in stems},
        log:
            f"logs/manual/{page}.log",
        threads: 1
        resources:
            mem_mb=1500,
            runtime=15,
        params:
            task="manual.examples",
            settings=NO_SETTINGS,
            files=named_files,
        shell:
            RUN


rule reference:
    input:
        code=code("manual.reference") + LIBRARY,
    output:
        python="docs/reference/python.md",
        command="docs/reference/command.md",
    log:
        "logs/manual/reference.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        task="manual.reference",
        settings=NO_SETTINGS,
        files=named_files,
    shell:
        RUN


rule manual:
    input:
        rules.reference.output,
        [f"docs/images/{stem}.png" for stems in PICTURES_OF_PAGE.values() for stem in stems],
