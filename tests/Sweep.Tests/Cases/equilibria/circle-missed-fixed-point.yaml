model:
  kind: map
  parameters: {Om: 0.9725, K: 1.8}
  equations:
    x: mod(x + Om - K/(2*pi)*sin(2*pi*x), 1)
  initial: {x: 0.2}
