# Robertson's kinetics over two of its rates. Checked column: final_y1, point by point against a far tighter run of the peer.
model:
  name: robertson-rates
  kind: ode
  parameters: {slow: 0.04, medium: 1e4}
  equations:
    y1: medium * y2 * y3 - slow * y1
    y2: slow * y1 - medium * y2 * y3 - 3e7 * y2^2
    y3: 3e7 * y2^2
  initial: {y1: 1, y2: 0, y3: 0}
  domain: nonnegative
grid:
  slow: {from: 0.01, to: 0.1, count: 128}
  medium: {from: 5e3, to: 2e4, count: 256}
longrun: {solver: stiff, rtol: 1e-6, atol: 1e-12, transient: 1e5, observe: 0, measure: [final], early_exit: false}
