about: Every system of the three papers, at its defaults and along whichever of these axes it has.
models:
  - semelparous                           # Model A
  - semelparous-competition               # Model B
  - iteroparous-semelparous               # Model 1
  - iteroparous-semelparous-competition   # Model 2
  - stage-commensalism                    # equation 1.1
  - stage-delay-competition               # 1.2
  - stage-linear-harvest                  # 1.3
  - amensalism-harvest                    # 1.4
  - stage-juvenile-harvest                # 1.5
  - stage-adult-harvest                   # 1.6
  - stage-harvest                         # 1.7
  - stage-harvest-scaled                  # 1.8
grid:
  hx2: {from: 0, to: 1, step: 0.01}          # the harvest in the four maps
  alpha: {from: 0.05, to: 5.05, step: 0.05}  # births in 1.1, 1.3 and 1.5 to 1.7
  tau1: {from: 0, to: 10, step: 0.1}         # the time to mature in 1.2
  q: {from: 0, to: 5, step: 0.05}            # catchability in 1.4
  e: {from: 0.05, to: 5.05, step: 0.05}      # recruitment in 1.8
