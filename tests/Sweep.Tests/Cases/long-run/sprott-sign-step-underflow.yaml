model:
  name: sprott-more
  kind: ode
  equations:
    x: y
    y: -x - if(z > 0, 1, if(z < 0, -1, 0))*y
    z: y^2 - exp(-x^2)
  initial: {x: -1.3396906, y: -0.21238338, z: 0.32982163}
longrun: {measure: [final, range, attractor, lyapunov]}
