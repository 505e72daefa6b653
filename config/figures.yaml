# The paper's figures, in order: the script that draws each, the experiment that it shows, and its caption.

- stem: fig01_teaser
  script: teaser
  experiment: three_modes
  settings: {central_longitude: -105}
  caption: The three-mode sample on the whole sphere, before and after clustering. Stars mark the modes.
- stem: fig02_vmf
  script: vmf
  settings: {centre: [15, 30]}
  caption: One von Mises-Fisher density, and a mixture of two.
- stem: fig03_gradient
  script: diagrams
  settings: {diagram: gradient}
  caption: The total gradient of an estimate, with its tangent and radial parts. The library computes the vectors.
- stem: fig04_step
  script: diagrams
  settings: {diagram: step}
  caption: One step on the circle. The mean shift vector leads to the weighted mean, which is scaled back to length 1.
- stem: fig05_circle
  script: circle
  experiment: circle
  settings: {steps: [0, 11]}
  caption: Mean shift on the circle at h = 0.3, on the density curve and on the circle, and its clusters in both views.
- stem: fig06_three_modes
  script: sphere
  experiment: three_modes
  settings: {steps: [0, 5], centre: [0, 30], last: hammer}
  caption: Mean shift on the three-mode sample, over its estimated density, and the clusters. Two modes lie behind the globe.
- stem: fig07_dimensions
  script: dimensions
  experiment: dimensions
  settings: {}
  caption: Misclassification against dimension, with the rule-of-thumb bandwidth. Each box holds 20 samples.
- stem: fig08_craters
  script: sphere
  experiment: craters
  settings: {steps: [0, 17], centre: [-30, 30], last: hammer}
  caption: Mean shift on the named features of Mars that are over 5 km wide, and the clusters.
- stem: fig09_earthquakes
  script: sphere
  experiment: earthquakes
  settings: {steps: [0, 10], centre: [-80, 30], last: world}
  caption: Mean shift on a month of earthquakes; the modes with density contours; and the clusters.
- stem: fig10_one_mode
  script: sphere
  experiment: one_mode
  settings: {steps: [0, 19], centre: [0, 30], last: cylindrical}
  caption: Mean shift on one von Mises-Fisher sample. Three of the four modes are stray points in the tail.
- stem: fig11_crater_bandwidths
  script: sweep
  experiment: crater_sweep
  settings: {bandwidths: [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.6]}
  caption: Crater clusters by the published procedure as h grows. From 0.40 to 0.55 there are two. Colours repeat, but not between neighbours.
