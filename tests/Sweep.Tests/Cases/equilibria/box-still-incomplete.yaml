model:
  kind: map
  equations:
    x: mod(x + y, 2*pi)
    y: 0.98*y + 4*sin(x + y)
stability: {box: {x: [0, 2*pi], y: [-210, 210]}}
output: {tables: [points]}
columns: {found: n_equilibria}
