about: Theorems 2 and 3 of Akter, Islam and Hossain, on where a harvested stock ends up from any start.
model: stage-harvest-scaled
sample:
  count: 4194304
  over:
    a: {from: 0.1, to: 3, scale: log}
    b: {from: 0.01, to: 3, scale: log}
    d: {from: 0.01, to: 3, scale: log}
    e: {from: 0.1, to: 20, scale: log}
    f: {from: 0.1, to: 10, scale: log}
    initial_x: {from: 1e-3, to: 100, scale: log}   # a global claim is about every start, so the start is sampled too
    initial_y: {from: 1e-3, to: 100, scale: log}
longrun: {measure: [attractor]}
claims:
  dies-out:
    when: a + b > e
    then: reached(E0)
  persists:
    about: The paper calls this equilibrium E1. It is the larger root, which the model calls E2.
    when: (a + b)*(1 + d/f) < e
    then: reached(E2)
output:
  tables: [counterexamples]
