about: The three papers' thresholds, found from the equations - R = 1, the invasion boundaries and the stage model's fold.
models:
  - semelparous-competition               # Model B
  - iteroparous-semelparous-competition   # Model 2
  - stage-harvest-scaled                  # equation 1.8
set: {fx1: 0.5}
grid:
  fx2: {from: 0.5, to: 60, count: 40}     # births in the two maps
  fy2: {from: 0.5, to: 40, count: 40}
  d: {from: 0.15, to: 4, count: 40}       # the greatest catch, and recruitment, in 1.8
  e: {from: 0.5, to: 4.5, count: 40}
stability: true
locate: {bifurcations: true}
