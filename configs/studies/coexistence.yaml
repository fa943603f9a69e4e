# Which of two semelparous competitors persists? A million pairs of fecundities.
model: semelparous-competition
set: {sx1: 0.3, sy1: 0.3, hx2: 0.5, hy2: 0.25, a: 0.05, b: 0.01}
grid:
  fx2: {from: 1, to: 1000, count: 1000, scale: log}
  fy2: {from: 1, to: 1000, count: 1000, scale: log}
columns: {Rx: Rx, Ry: Ry}
stability: true
output:
  tables: [points, equilibria]
