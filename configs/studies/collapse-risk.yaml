about: The risk of collapse and the mean catch over fifty years, under each harvest rule.
model: noisy-fishery
grid:
  F: {from: 0.02, to: 0.6, step: 0.02}
  trigger: {from: 0, to: 0.6, step: 0.05}
longrun:
  transient: 50
  observe: 50
  measure: []
  replicates: 2000
  quantiles: [0.05]
columns:
  risk: ever(SSB < 0.1*B0)
  catch: mean(catch)
  stock: SSB / B0
claims:
  light-fishing-is-safe: {when: F < 0.21, then: risk < 0.05}
