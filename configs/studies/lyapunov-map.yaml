about: The largest Lyapunov exponent of the Hénon map, whose periodic windows are islands in a sea of chaos.
model: henon
grid:
  b: {from: 0, to: 0.4, count: 600}
  a: {from: 1, to: 1.9, count: 900}
longrun:
  measure: [lyapunov]   # an orbit that escapes has the status `overflow` and no exponent
