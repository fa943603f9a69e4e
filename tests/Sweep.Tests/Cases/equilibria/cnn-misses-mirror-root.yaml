model:
  name: cnn
  kind: ode
  parameters: {a: 4.4, b: 3.21, c: 1.1, d: 1.24}
  define: {fx: 0.5*(abs(x + 1) - abs(x - 1)), fy: 0.5*(abs(y + 1) - abs(y - 1)), fz: 0.5*(abs(z + 1) - abs(z - 1))}
  equations:
    x: -x + d*fx - b*fy - b*fz
    y: -y - b*fx + c*fy - a*fz
    z: -z - b*fx + a*fy + fz
  initial: {x: 0.1, y: 0.1, z: 0.1}
stability: true
