# Checked column: leading. Four Lotka-Volterra competitors, written about the state at which they coexist.
# No entry of the Jacobian is zero, and most of the grid has a complex pair of eigenvalues.
model:
  name: four-competitors
  kind: ode
  parameters: {overlap: 1, growth: 1}
  define:
    r: [growth, 0.72, 1.53, 1.27]
    level: [0.3, 0.46, 0.13, 0.36]
    A: [[1, 1.09, 1.52, 0.2], [0.1, 1, 0.44, 1.36], [2.33, 0.15, 1, 0.47], [1.21, 0.51, 0.35, 1]]
  equations:
    x[i = 1..4]: r[i]*x[i]*sum(j = 1..4, if(i == j, 1, overlap)*A[i, j]*(level[j] - x[j]))
  equilibria:
    together:
      x[i = 1..4]: level[i]
grid:
  overlap: {from: 0.2, to: 1, count: 2048}
  growth: {from: 0.5, to: 2, count: 4096}
stability: true
output: {tables: [points]}
