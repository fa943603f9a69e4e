about: Rest, cycles, invariant circles and chaos in a prey and its predator, with a model written in the study itself.
model:
  name: prey-and-predator
  kind: map
  parameters:
    r: {default: 2, min: 0, about: growth of the prey when rare}
    c: {default: 2, min: 0, about: predators raised on each prey that is caught}
  equations:
    prey: prey*exp(r*(1 - prey) - predator)
    predator: c*prey*(1 - exp(-predator))
  initial: {prey: 0.6, predator: 0.3}
  domain: nonnegative
grid:
  c: {from: 0.5, to: 5, count: 200}
  r: {from: 0.1, to: 3.5, count: 200}
longrun:
  measure: [mean, attractor]
