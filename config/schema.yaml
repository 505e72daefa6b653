$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
properties:
  experiments: {$ref: "#/$defs/experiments"}
  extensions: {$ref: "#/$defs/experiments"}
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
  method: {enum: [mean_shift, blurring, published, published_mean, published_blurring, adaptive]}

  theory_part:
    type: object
    additionalProperties: false
    properties:
      repetitions: {type: integer, minimum: 2}
      scale: {$ref: "#/$defs/positive"}
      fit_from: {$ref: "#/$defs/count"}
      sizes: {type: array, minItems: 2, items: {type: integer, minimum: 10}}
      bandwidths: {type: array, minItems: 2, items: {$ref: "#/$defs/positive"}}

  adaptive_part:
    type: object
    additionalProperties: false
    properties:
      problems: {description: Those of the suite to run. The default is all., type: array, minItems: 1, items: {type: string}}
      sizes: {type: array, minItems: 1, items: {type: integer, minimum: 40}}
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
        source: {$ref: "#/$defs/source"}
        like: {description: Another experiment, to take the source and seed from., type: string}
        method:
          description: One method or a list. The default, mean_shift, returns verified modes.
          if: {type: array}
          then: {minItems: 1, uniqueItems: true, items: {$ref: "#/$defs/method"}}
          else: {$ref: "#/$defs/method"}
        kernel: {type: string}
        bandwidths:
          description: Numbers, names of selectors, and for a product lists of numbers. The default is [rot].
          type: array
          minItems: 1
          uniqueItems: true
          items:
            if: {type: string}
            then: {enum: [rot, lcv, lscv, ami, emi, gradient, stable]}
            else:
              if: {type: array}
              then: {$ref: "#/$defs/lengths"}
              else: {type: number, minimum: 1.0e-9, maximum: 1.0e+6}
        repetitions: {$ref: "#/$defs/count"}
        seed: {$ref: "#/$defs/seed"}
        significance: {$ref: "#/$defs/share"}
        scale: {$ref: "#/$defs/lengths"}
        axial: {type: boolean}
        engine: {enum: [auto, exact, fast]}
        shards: {description: Jobs to split the starts among., $ref: "#/$defs/count"}
        threads: {$ref: "#/$defs/count"}
        minutes: {description: The run time to ask a cluster for., $ref: "#/$defs/count"}

  source:
    description: One of mixture, file, dataset and laplace_circle.
    type: object
    additionalProperties: false
    dependentRequired: {mixture: [n], laplace_circle: [n]}
    properties:
      mixture: {$ref: "#/$defs/mixture"}
      laplace_circle: {description: The density of the paper's Figure 5., const: true}
      n: {$ref: "#/$defs/count"}
      sampler: {description: The paper's rejection sampler, or the fast default., enum: [exact, published]}
      dataset: {type: string}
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
