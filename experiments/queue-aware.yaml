# The accuracy figures of docs/queue-aware.md.
version: 1
name: queue-aware
seed: 1
include: [shared/traces.yaml, shared/queues.yaml]
traces:
  - {name: lbl, path: lbl-pkt-4.sf.gz, missing: &where experiments/README.md says where it is published.}
  - {name: nasa, path: formats/nasa-ipsc-1993.swf.gz, missing: *where}
  - {name: mooncake, path: formats/mooncake-conversation.jsonl.gz, missing: *where}
  - {name: livemaps, path: formats/livemaps-1030.mat, missing: *where}
  - {name: m3a, path: formats/m3a-example.mat, missing: *where}
  - {name: bellcore-holdout, path: bc-aug89.iat.gz, holdout: 0.3, missing: *where}
  - {name: dec-holdout, path: dec-pkt-1-udp.iat.gz, holdout: 0.3, missing: *where}
  - {name: azure-conv-holdout, path: azure-llm-conv.csv, holdout: 0.3, missing: *where}
  - {name: azure-code-holdout, path: azure-llm-code.csv, holdout: 0.3, missing: *where}
methods:
  - {fitter: queue-aware, orders: [16]}
evaluators: [moments, autocorrelation]
queues:
  # None of these is fitted.
  - {name: md1-between, kind: fcfs, service: deterministic, utilization: &between [0.275, 0.425, 0.575, 0.725, 0.875]}
  - {name: mm1-between, kind: fcfs, service: exponential, utilization: *between}
  - {name: md1-beyond, kind: fcfs, service: deterministic, utilization: &beyond [0.025, 0.975]}
  - {name: mm1-beyond, kind: fcfs, service: exponential, utilization: *beyond}
  - {name: erlang4, kind: fcfs, service: erlang, phases: 4}
  - {name: hyper4, kind: fcfs, service: hyperexponential, scv: 4}
  - {name: mm4, kind: fcfs, service: exponential, servers: 4}
