about: What a harvest rule is worth. Without one (trigger 0) hard fishing ends the stock; with one the catch holds up.
model: age-structured-fishery
grid:
  F: {from: 0, to: 1, count: 101}
  trigger: [0, 0.2, 0.4]
longrun: {transient: 2000, observe: 200, measure: [final, attractor]}
columns:
  yield: catch
  depletion: SSB / B0
