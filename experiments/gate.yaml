# What "make gate" holds burstlab's own fits to. After a change that is meant to move a figure:
#   burstlab check experiments/gate.yaml --update-baseline
version: 1
name: gate

traces:
  - {name: bursts, path: traces/synthetic-bellcore.csv.gz}
  - {name: classes, path: traces/synthetic-classes.csv.gz}
  - {name: packets, path: traces/synthetic-packets.csv.gz}

methods:
  - {fitter: queue-aware, orders: [8], traces: bursts}
  - {fitter: kpc, orders: [8], traces: bursts}
  - {fitter: erhmm, orders: [4], traces: bursts}
  - {fitter: em, orders: [3], traces: bursts}
  - {fitter: map2, traces: bursts}
  - {fitter: moments, orders: [3], options: {polish: true}, traces: classes}
  - {fitter: class-poisson, traces: classes}
  - {fitter: tsmap, orders: [9], traces: packets}
  - {fitter: dbmap, traces: packets}

evaluators:
  - {name: likelihood, traces: bursts}
  - {name: class-joint-moments, traces: classes}
  - {name: dispersion, traces: packets}

queues:
  - {name: md1, kind: fcfs, service: deterministic, utilization: [0.5, 0.8], traces: bursts}
  - {name: link, kind: bytes, utilization: [0.25], traces: packets}

checks:
  - {metric: tail_error, aggregate: mean, where: {method: queue-aware}, max: 0.08}
  - {metric: tail_error, aggregate: mean, where: {method: kpc}, against: {method: map2}}
  - {metric: tail_error, aggregate: mean, where: {method: [queue-aware, kpc, map2]}, drift: {relative: 0.05, absolute: 0.03}}
  - {metric: log_likelihood, where: {method: [erhmm, em]}, drift: {}}
  - {metric: residual_norm, drift: {}}
  - {metric: byte_tail_error, drift: {relative: 0.05, absolute: 0.02}}
  - {metric: dispersion_error, drift: {relative: 0.05, absolute: 0.01}}
