$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
properties:
  experiments: {$ref: "#/$defs/experiments"}
  extensions: {$ref: "#/$defs/experiments"}
  plugins:
    description: Python files that register generators, methods, metrics and selectors with dirshift.study.
    type: array
    items: {type: string}
  kernel_files:
    description: Python files that register kernels.
    type: array
    items: {type: string}
  datasets:
    type: object
    additionalProperties: false
    properties:
      url: {type: string}
      files:
        type: object
        additionalProperties:
          type: object
          additionalProperties: false
          required: [name, sha256]
          properties: {name: {type: string}, sha256: {type: string}}
  benchmark:
    type: object
    additionalProperties: false
    properties:
      sets: {description: Those to run. The default is all., type: array, minItems: 1, uniqueItems: true, items: {type: string}}
      url: {description: The server of the repositories in config/labelled.yaml., type: string}
  stability:
    type: object
    additionalProperties: false
    properties:
      catalogues: {description: Those to run. The default is all., type: array, minItems: 1, uniqueItems: true, items: {type: string}}
      repetitions: {$ref: "#/$defs/count"}
  statistics:
    type: object
    additionalProperties: false
    properties:
      tests: {$ref: "#/$defs/statistics_part"}
      modality_constants: {$ref: "#/$defs/statistics_part"}
      regions: {$ref: "#/$defs/statistics_part"}
  ridges:
    type: object
    additionalProperties: false
    properties:
      bandwidth: {$ref: "#/$defs/positive"}
      shares: {type: array, minItems: 1, items: {$ref: "#/$defs/share"}}
  significance_constants:
    type: object
    additionalProperties: false
    properties:
      sizes: {type: array, minItems: 1, items: {type: integer, minimum: 10}}
      bandwidths: {type: array, minItems: 1, items: {$ref: "#/$defs/positive"}}
      repetitions: {type: integer, minimum: 2}
      seed: {$ref: "#/$defs/seed"}
  adaptive:
    type: object
    additionalProperties: false
    properties:
      suite: {$ref: "#/$defs/adaptive_part"}
      false_finds: {$ref: "#/$defs/adaptive_part"}
      thresholds: {$ref: "#/$defs/adaptive_part"}
      ablation: {$ref: "#/$defs/adaptive_part"}
      blobs: {$ref: "#/$defs/adaptive_part"}
      background_constants: {$ref: "#/$defs/adaptive_part"}
  theory:
    type: object
    additionalProperties: false
    properties:
      kernel: {type: string}
      dimensions: {type: array, minItems: 1, uniqueItems: true, items: {type: integer, minimum: 1, maximum: 4}}
      seed: {$ref: "#/$defs/seed"}
      density: {$ref: "#/$defs/mixture"}
      pointwise: {$ref: "#/$defs/theory_part"}
      uniform: {$ref: "#/$defs/theory_part"}
      modes: {$ref: "#/$defs/theory_part"}
      algorithm: {$ref: "#/$defs/theory_part"}

$defs:
  positive: {type: number, exclusiveMinimum: 0}
  count: {type: integer, minimum: 1}
  share: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
  seed: {type: integer, minimum: 0, maximum: 4294967295}
  column: {type: [string, integer]}
  columns: {type: [string, integer, array], minItems: 1, items: {$ref: "#/$defs/column"}}
  lengths:
    description: One for each factor, in radians or in a column's own unit. That of dates is the day.
    type: array
    minItems: 1
    items: {$ref: "#/$defs/positive"}
  numbers: {type: array, minItems: 1, items: {type: number}}
  names: {type: [string, array], minItems: 1, uniqueItems: true, items: {type: string}}
  method:
    description: The library's own methods. An entry may also name a baseline, a plug-in or a class.
    enum: [mean_shift, blurring, published, published_mean, published_blurring, adaptive]
  entry:
    description: A method or a metric. Keys beside these are its keyword arguments.
    type: [string, object]
    minLength: 1
    properties:
      name: {type: string, minLength: 1}
      function: {type: string}
      class: {type: string}
  entries:
    if: {type: array}
    then: {minItems: 1, items: {$ref: "#/$defs/entry"}}
    else: {$ref: "#/$defs/entry"}

  theory_part:
    type: object
    additionalProperties: false
    properties:
      repetitions: {type: integer, minimum: 2}
      scale: {$ref: "#/$defs/positive"}
      fit_from: {$ref: "#/$defs/count"}
      sizes: {type: array, minItems: 2, items: {type: integer, minimum: 10}}
      bandwidths: {type: array, minItems: 2, items: {$ref: "#/$defs/positive"}}

  statistics_part:
    type: object
    additionalProperties: false
    properties:
      repetitions: {$ref: "#/$defs/count"}
      power_repetitions: {$ref: "#/$defs/count"}
      seed: {$ref: "#/$defs/seed"}
  adaptive_part:
    type: object
    additionalProperties: false
    properties:
      problems: {description: Those of the suite to run. The default is all., type: array, minItems: 1, items: {type: string}}
      sizes: {type: array, minItems: 1, items: {type: integer, minimum: 40}}
      null_repetitions: {description: Of each kind of data with one cluster., $ref: "#/$defs/count"}
      large_size: {description: Ridges are also tried at this size., type: integer, minimum: 40}
      repetitions: {$ref: "#/$defs/count"}
      seed: {$ref: "#/$defs/seed"}

  experiments:
    type: object
    propertyNames: {pattern: "^[A-Za-z0-9_]+$"}
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        source: {description: Each cell's source must meet $defs/source., type: object}
        like: {description: Another experiment, to take the source, its varied keys and the seed from., type: string}
        vary:
          description: The values of each of source.KEY, method.KEY and method.NAME.KEY. All combinations are run.
          type: object
          propertyNames: {type: string}
          additionalProperties: {type: array, minItems: 1, uniqueItems: true}
        method: {$ref: "#/$defs/entries"}
        metrics: {$ref: "#/$defs/entries"}
        plot:
          type: object
          additionalProperties: false
          properties:
            x: {type: string}
            y: {$ref: "#/$defs/names"}
            column: {type: string}
            row: {type: string}
            log: {description: The axes that are logarithmic., enum: [x, y, both, none]}
            footnote: {description: Whether the figure itself says what its bars mean., type: boolean}
            labels: {description: What the figure and the table call keys and metrics., type: object, additionalProperties: {type: string}}
        table:
          type: object
          additionalProperties: false
          properties:
            rows: {$ref: "#/$defs/names"}
            value: {$ref: "#/$defs/names"}
            decimals: {type: integer, minimum: 0, maximum: 15}
        kernel: {type: string}
        bandwidths:
          description: Numbers, selectors, multiples such as 0.5*rot, and for a product lists of numbers. The default is [rot].
          type: array
          minItems: 1
          uniqueItems: true
          items:
            if: {type: string, not: {pattern: "[*]"}}
            then: {description: Plug-ins add their selectors., enum: [rot, lcv, lscv, ami, emi, gradient, stable]}
            else:
              if: {type: array}
              then: {$ref: "#/$defs/lengths"}
              else: {type: [number, string], minimum: 1.0e-9, maximum: 1.0e+6}
        repetitions: {$ref: "#/$defs/count"}
        seed: {$ref: "#/$defs/seed"}
        significance: {$ref: "#/$defs/share"}
        scale: {$ref: "#/$defs/lengths"}
        axial: {type: boolean}
        engine: {enum: [auto, exact, fast]}
        block: {description: The repetitions in one job., $ref: "#/$defs/count"}
        shards: {description: Jobs to split the starts among., $ref: "#/$defs/count"}
        threads: {$ref: "#/$defs/count"}
        minutes: {description: The run time to ask a cluster for., $ref: "#/$defs/count"}

  source:
    description: One of mixture, file, dataset, labelled and laplace_circle. A generator has keys of its own.
    type: object
    additionalProperties: false
    dependentRequired: {mixture: [n], laplace_circle: [n]}
    properties:
      mixture: {$ref: "#/$defs/mixture"}
      laplace_circle: {description: The density of the paper's Figure 5., const: true}
      n: {$ref: "#/$defs/count"}
      sampler: {description: The paper's rejection sampler, or the fast default., enum: [exact, published]}
      dataset: {type: string}
      labelled: {description: A public set of config/labelled.yaml., type: string}
      truth: {description: The column of a file that holds the true labels., $ref: "#/$defs/column"}
      background:
        description: The true labels that mean background. The default is [-1, noise, background].
        type: [string, number, array]
        items: {type: [string, number]}
      file: {description: A path. The keys below are those of dirshift.read., type: string}
      lon: {$ref: "#/$defs/column"}
      lat: {$ref: "#/$defs/column"}
      angle: {$ref: "#/$defs/columns"}
      period: {anyOf: [{$ref: "#/$defs/positive"}, {enum: [day, week, year]}]}
      azimuth: {$ref: "#/$defs/column"}
      plunge: {$ref: "#/$defs/column"}
      colatitude: {$ref: "#/$defs/column"}
      elevation: {$ref: "#/$defs/column"}
      strike: {$ref: "#/$defs/column"}
      dip: {$ref: "#/$defs/column"}
      dip_direction: {$ref: "#/$defs/column"}
      geometry: {$ref: "#/$defs/column"}
      vector: {type: array, items: {$ref: "#/$defs/column"}}
      with:
        description: Linear factors. A list within the list is one factor of several columns.
        type: [string, integer, array]
        items: {$ref: "#/$defs/columns"}
      weights: {$ref: "#/$defs/column"}
      where: {type: [string, array], items: {type: string}}
      table: {$ref: "#/$defs/column"}
      unit: {enum: [degrees, radians, hours, nmea]}
      normalize: {type: boolean}
      skip_invalid: {type: boolean}
      encoding: {type: string}
      skip_lines: {type: integer, minimum: 0}
      body: {description: Only earth has coastlines., type: string}

  mixture:
    description: Means as one of means, lonlat, angles and axes.
    type: object
    additionalProperties: false
    required: [kappas]
    dependentRequired: {axes: [q]}
    properties:
      means: {type: array, minItems: 1, items: {$ref: "#/$defs/numbers"}}
      lonlat: {type: array, minItems: 1, items: {$ref: "#/$defs/numbers", minItems: 2, maxItems: 2}}
      angles: {$ref: "#/$defs/numbers"}
      axes: {description: The number of means. They lie on the first coordinate axes., $ref: "#/$defs/count"}
      q:
        description: The dimension, or a list of them. Means are padded with zeros.
        type: [integer, array]
        minimum: 1
        minItems: 1
        items: {$ref: "#/$defs/count"}
      kappas: {type: [number, array], minimum: 0, items: {type: number, minimum: 0}}
      weights: {$ref: "#/$defs/numbers"}
