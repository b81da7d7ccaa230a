# The EM fitters on four real traces: the accuracy table of docs/em.md.
version: 1
name: em
traces:
  - {name: bellcore, path: bc-aug89.iat.gz}
  - {name: dec, path: dec-pkt-1-udp.iat.gz}
  - {name: conv, path: azure-llm-conv.csv}
  - {name: code, path: azure-llm-code.csv}
methods:
  - {fitter: erhmm, orders: [16]}
  - {name: shapes, fitter: erhmm, options: {shapes: [1, 1, 1, 1, 2, 2, 2, 2, 4]}}
  - {fitter: em, orders: [8]}
  - {name: mmpp, fitter: em, orders: [8], options: {structure: mmpp}}
  - {fitter: poisson}
evaluators: [likelihood]
queues:
  - {name: md1, kind: fcfs, service: deterministic, utilization: [0.2, 0.35, 0.5, 0.65, 0.8]}
  - {name: mm1, kind: fcfs, service: exponential, utilization: [0.2, 0.35, 0.5, 0.65, 0.8]}
