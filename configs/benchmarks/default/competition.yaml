# A map of four variables that comes to rest, with its equilibria in closed form.
model: iteroparous-semelparous-competition
grid:
  fx1: {from: 0.1, to: 30, count: 1020}
  fy2: {from: 2, to: 100, count: 512}
stability: true
longrun: true
