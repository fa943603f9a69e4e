about: How often a campaign must come, and how many it must reach, to rid a population of measles.
model: pulse-vaccination
grid:
  p: {from: 0.1, to: 0.9, count: 17}
  T: {from: 0.5, to: 4, count: 15}
longrun: {transient: 100, observe: 100, measure: [mean, attractor]}
columns:
  R: R
  cases: mean(beta*S*I)
claims:
  eradicated-below-threshold:
    when: R < 1
    then: survivors == "S"
