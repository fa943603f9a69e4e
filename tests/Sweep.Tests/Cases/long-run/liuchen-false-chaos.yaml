model:
  name: liu-chen
  kind: ode
  equations:
    x: 0.4*x + y*z
    y: -12*y - x*z
    z: -5*z - x*y
  initial: {x: 4.6722764, y: 5.2437205e-10, z: -6.4444208e-10}
longrun: {measure: [range, attractor, lyapunov]}
