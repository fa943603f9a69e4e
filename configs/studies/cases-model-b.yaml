about: The four worked cases of Model B, two semelparous species that compete.
model: semelparous-competition
set: {sx1: 0.3, sy1: 0.3, hx2: 0.5, hy2: 0.25, a: 0.05, b: 0.01}
table: cases/model-b.csv   # a point a row; `case` is no parameter, so it passes through as text
columns: [Rx, Ry]
stability: {m_matrix: true, eigenvalues: true}
longrun: true
