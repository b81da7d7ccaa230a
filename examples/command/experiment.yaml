# burstlab run examples/command/experiment.yaml --allow-programs
version: 1
name: outside-fitters
description: A Python fitter and an R fitter, ranked beside the built-in ones on a synthetic trace.

traces:
  - {name: synthetic-bellcore, model: ../../experiments/models/kpc-bellcore.json, events: 20000}

methods:
  - {fitter: poisson}
  - {fitter: kpc, orders: [4]}
  - name: regimes
    fitter: command
    orders: [4]
    options: {command: [python3, regimes.py], parameters: {window: 20}}
  - name: mixture
    fitter: command
    orders: [4]
    options: {command: [Rscript, hyperexponential.R], timeout: 120}

evaluators: [moments]

queues:
  - {name: mm1, kind: fcfs, service: exponential, utilization: [0.2, 0.5, 0.8]}
