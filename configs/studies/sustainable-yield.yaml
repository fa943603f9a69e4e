about: The harvest of greatest sustainable yield, for a salmon stock that shares its nursery with trout.
model:
  name: salmon-and-trout
  kind: leslie
  parameters:
    f: {default: 900, min: 0, about: young of a spawning salmon}
    h: {default: 0.3, min: 0, max: 1, about: share of the returning salmon that is caught}
    a: {default: 0.05, min: 0, about: competition within a species}
    b: {default: 0.01, min: 0, about: competition between them}
  species:
    salmon: {fecundity: [0, 0, f], survival: [0.1, 0.6], harvest: [0, h]}
    trout: {fecundity: [2, 40], survival: [0.3]}
  competition: [[a, b], [b, a]]
  density: beverton-holt
grid:
  b: [0, 0.01, 0.02]
  h: {from: 0, to: 1, step: 0.05}
columns: [R_salmon, yield_salmon]   # the yield is taken at the final state
longrun: {transient: 5000, measure: [final, attractor]}
locate:
  optima: {best: {greatest: yield_salmon}}
