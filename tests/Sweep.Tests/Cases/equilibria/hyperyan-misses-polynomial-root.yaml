model:
  name: hyper-yan
  kind: ode
  parameters: {a: 37, b: 3, c: 26, d: 38}
  equations:
    x: a*y - a*x
    y: (c - a)*x - x*z + c*y
    z: -b*z + x*y - y*z + x*z - w
    w: -d*w + y*z - x*z
  initial: {x: 1, y: 1, z: 1, w: 1}
stability: true
