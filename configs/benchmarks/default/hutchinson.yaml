# A dde that rests, or cycles once r tau passes pi/2.
model: hutchinson
grid:
  r: {from: 0.1, to: 0.5, count: 192}
  tau: {from: 2, to: 5, count: 128}
stability: true
longrun: true
