site_name: dirshift
site_description: Clusters, densities and ridges in directional data
use_directory_urls: false
hooks: [scripts/manual/site.py]
theme:
  name: material
  font: false
  palette: {primary: white, accent: blue}
  features: [navigation.sections, content.code.copy]
markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}
validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn
nav:
  - dirshift: README.md
  - docs/tutorial.md
  - docs/choosing.md
  - Worked examples:
      - docs/examples/earthquakes.md
      - docs/examples/sky.md
      - docs/examples/joints.md
      - docs/examples/wind.md
      - docs/examples/proteins.md
      - docs/examples/palaeomagnetism.md
      - docs/examples/turtles.md
      - docs/examples/text.md
  - Using it:
      - docs/explorer.md
      - docs/command.md
      - docs/inputs.md
      - docs/library.md
  - Methods:
      - docs/method.md
      - docs/bandwidth.md
      - docs/significance.md
      - docs/adaptive.md
      - docs/adaptive-method.md
      - docs/products.md
      - docs/mixtures.md
      - docs/statistics.md
      - docs/embeddings.md
      - docs/embeddings-method.md
      - docs/performance.md
      - docs/bibliography.md
  - The paper:
      - docs/workflow.md
      - docs/extending.md
      - docs/studies.md
  - Measurements:
      - The paper's numbers: results/README.md
      - Public labelled data: results/benchmark.md
      - Stability: results/stability.md
      - Ablation: results/ablation.md
      - Adaptive clustering: results/adaptive.md
      - Selectors and tests: results/extensions.md
      - Tests and regions: results/statistics.md
      - benchmarks/results.md
  - Reference:
      - docs/reference/command.md
      - docs/reference/python.md
      - docs/glossary.md
      - docs/compatibility.md
      - CHANGELOG.md
  - Development:
      - CONTRIBUTING.md
      - docs/architecture.md
