model:
  kind: map
  parameters: {Om: 0, K: 1.35}
  equations:
    x: mod(x + Om - K/(2*pi)*sin(2*pi*x), 1)
  initial: {x: 0.2}
grid: {Om: [0, 0.5]}
