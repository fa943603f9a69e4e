# An ode that rests or cycles, with its equilibria in closed form.
model: rosenzweig-macarthur
grid:
  K: {from: 0.5, to: 4, count: 216}
  m: {from: 0.1, to: 0.45, count: 256}
stability: true
longrun: true
