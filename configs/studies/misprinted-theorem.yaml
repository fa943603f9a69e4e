about: >-
  Theorem 3 of Akter, Islam and Hossain has a stray factor delta2 where it is restated in the original parameters.
  As printed it promises that stocks persist which in fact die out, so `--strict` exits with 1.
model: stage-harvest
set: {beta: 1, gamma: 1, h: 1, E: 1, m: 1, n: 1, delta1: 0.5, delta3: 0.5}
grid:
  delta2: {from: 0.01, to: 2, step: 0.01}
  alpha: {from: 0.02, to: 8, step: 0.02}
columns:
  threshold: (h/m + delta2)*(1 + (delta1 + delta3)/beta)
stability: true
longrun: {measure: [final, attractor]}
claims:
  as-printed:
    when: alpha > threshold*delta2
    then: reached(E2)
  corrected:
    when: alpha > threshold
    then: reached(E2)
