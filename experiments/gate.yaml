# What "make gate" holds burstlab's own fits to. After a change that is meant to move a figure:
#   burstlab check experiments/gate.yaml --update-baseline
version: 1
name: gate

traces:
  - {name: synthetic-bellcore, model: models/kpc-bellcore.json, events: 50000}

methods:
  - {fitter: poisson}
  - {fitter: map2}
  - {fitter: kpc, orders: [8]}

evaluators: [moments]

queues:
  - {name: md1, kind: fcfs, service: deterministic, utilization: [0.2, 0.5, 0.8]}

checks:
  - {metric: tail_error, aggregate: mean, where: {method: kpc}, against: {method: map2}}
