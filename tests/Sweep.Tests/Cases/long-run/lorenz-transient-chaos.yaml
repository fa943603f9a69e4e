model: lorenz
set: {rho: 23.6}
initial: {x: 5, y: 1, z: 40}
