# The EM fitters on four real include: [shared/traces.yaml, shared/queues.yaml]
methods:
  - {fitter: erhmm, orders: [16]}
  - {name: shapes, fitter: erhmm, options: {shapes: [1, 1, 1, 1, 2, 2, 2, 2, 4]}}
  - {fitter: em, orders: [8]}
  - {name: mmpp, fitter: em, orders: [8], options: {structure: mmpp}}
  - {fitter: poisson}
evaluators: [likelihood]
