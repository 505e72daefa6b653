# The numbers that the paper prints, as it prints them. They are only ever compared with.
# A plain value must match to its last digit. An erratum must equal `corrected`. A value with a `tolerance`
# comes from an unseeded run.

circle:
  rule of thumb: "0.4181"
  steps: "45"
  misclassification: "0.1"
three_modes:
  steps: "28"
  misclassification: "0.038"
  confusion 1,1: "278"
  confusion 1,2: "0"
  confusion 1,3: "9"
  confusion 2,1: "0"
  confusion 2,2: "323"
  confusion 2,3: "1"
  confusion 3,1: "20"
  confusion 3,2: "8"
  confusion 3,3: "361"
one_mode:
  steps: "79"
  misclassification: {published: "0.011", corrected: "0.006"}
craters:
  n: "1653"
  n without those under 5 km: {published: "1653", corrected: "1655"}
  rule of thumb: "0.338"
  steps: "178"
  clusters: "3"
earthquakes:
  n: "1666"
  rule of thumb: "0.245"
  steps: "82"
  clusters: "7"
crater_sweep:
  steps at h = 0.1: {published: "137", corrected: "127"}
  clusters at h = 0.1: "37"
  steps at h = 0.15: "62"
  clusters at h = 0.15: "24"
  true modes at h = 0.15: {published: "24", corrected: "23"}
  steps at h = 0.2: "135"
  clusters at h = 0.2: "11"
  steps at h = 0.25: "234"
  clusters at h = 0.25: "7"
  steps at h = 0.3: "237"
  clusters at h = 0.3: "5"
  steps at h = 0.35: "118"
  clusters at h = 0.35: "3"
  steps at h = 0.4: "155"
  clusters at h = 0.4: "2"
  steps at h = 0.45: "68"
  clusters at h = 0.45: "2"
  steps at h = 0.5: "57"
  clusters at h = 0.5: "2"
  steps at h = 0.55: "61"
  clusters at h = 0.55: "2"
  steps at h = 0.6: "69"
  clusters at h = 0.6: "1"
table1_one:
  modes_mean: "4.25"
  modes_sd: "1.670"
  steps_mean: "86.30"
  steps_sd: "48.774"
  blurring_modes_mean: "11.95"
  blurring_modes_sd: "2.156"
  blurring_steps_mean: "17.10"
  blurring_steps_sd: "2.700"
  error_mean: "0.074"
  error_sd: "0.0492"
table1_two:
  modes_mean: "2.40"
  modes_sd: "0.490"
  steps_mean: "30.55"
  steps_sd: "5.757"
  blurring_modes_mean: "3.60"
  blurring_modes_sd: "1.114"
  blurring_steps_mean: "9.90"
  blurring_steps_sd: "1.868"
  error_mean: "0.045"
  error_sd: "0.0240"
table1_three:
  modes_mean: "3.00"
  modes_sd: "0.000"
  steps_mean: "28.65"
  steps_sd: "5.790"
  blurring_modes_mean: "3.10"
  blurring_modes_sd: "0.300"
  blurring_steps_mean: "7.75"
  blurring_steps_sd: "0.698"
  error_mean: "0.034"
  error_sd: "0.0090"
# The medians in the authors' vector graphic, by their score, which is the metric plurality_error. The tolerance allows
# for the sampling error of two medians of 20 repetitions, which is far smaller where the rate is low.
dimensions:
  median misclassification at q = 3: {published: "0.0355", tolerance: 0.015}
  median misclassification at q = 4: {published: "0.039", tolerance: 0.015}
  median misclassification at q = 5: {published: "0.0485", tolerance: 0.015}
  median misclassification at q = 6: {published: "0.060", tolerance: 0.015}
  median misclassification at q = 7: {published: "0.079", tolerance: 0.015}
  median misclassification at q = 8: {published: "0.117", tolerance: 0.04}
  median misclassification at q = 9: {published: "0.2445", tolerance: 0.04}
  median misclassification at q = 10: {published: "0.5375", tolerance: 0.04}
  median misclassification at q = 11: {published: "0.8295", tolerance: 0.04}
  median misclassification at q = 12: {published: "0.9525", tolerance: 0.04}
