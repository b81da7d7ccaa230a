# go run ./examples/library run examples/library/experiment.yaml
version: 1
name: own-methods
traces:
  - {name: bellcore-map16, model: ../../experiments/models/kpc-bellcore.json}
methods:
  - {fitter: erlang, orders: [1, 4]}
  - {fitter: map2}
evaluators:
  - {name: idi, options: {k: 100}}
