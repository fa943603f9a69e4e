about: Delayed crowding makes a population cycle once r tau passes pi/2.
model: hutchinson
grid:
  r: {from: 0.2, to: 1.5, count: 40}
  tau: {from: 0, to: 2, count: 41}
stability: true
longrun: {measure: [range, attractor]}
claims:
  short-delays-are-harmless:
    when: r*tau < pi/2
    then: stable(E1) and reached(E1)
  long-delays-cycle:
    when: r*tau > pi/2
    then: attractor == "cycle"
