about: Theorem 1 and Cases I and II of Akter, Islam and Hossain, on the local stability of a harvested stock.
model: stage-harvest-scaled
sample:
  count: 16777216   # enough for each condition to hold at over a million points
  over:
    a: {from: 0.05, to: 5, scale: log}
    b: {from: 0.01, to: 5, scale: log}
    d: {from: 0.05, to: 50, scale: log}
    e: {from: 0.1, to: 50, scale: log}
    f: {from: 0.01, to: 10, scale: log}
stability: true
claims:   # the model defines k as e/(a + b)
  origin-is-a-saddle:
    about: The trace is negative, so an unstable equilibrium is a saddle.
    when: (a + b)*(1 + d/f) < e
    then: not stable(E0)
  origin-is-stable:
    when: (a + b)*(1 + d/f) > e
    then: stable(E0)
  two-interior:
    about: Case I, with its upper bound on d corrected. No positive d meets the printed one.
    when: f < k - 1 and f*(k - 1) < d and d < (k - 1 + f)^2/4
    then: exists(E1) and not stable(E1) and stable(E2)
  one-interior:
    about: Case II.
    when: d < f*(k - 1)
    then: stable(E2) and not exists(E1)
output:
  tables: [counterexamples]
