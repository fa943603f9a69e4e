model:
  kind: map
  parameters: {Om: (sqrt(5) - 1)/2, K: 0}
  equations:
    x: mod(x + Om - K/(2*pi)*sin(2*pi*x), 1)
  initial: {x: 0.2}
grid: {K: [0, 0.5]}
longrun: true
