# The accuracy figures of docs/queue-aware.md. The traces are public but not shipped:
# put them in a folder of BURSTLAB_TRACES.
version: 1
name: queue-aware
seed: 1
traces:
  - name: bellcore
    path: bc-aug89.iat.gz
    missing: &bellcore These are the gaps of BC-pAug89, from the Internet Traffic Archive.
  - name: dec
    path: dec-pkt-1-udp.iat.gz
    missing: &dec These are the gaps of DEC-PKT-1's UDP packets, from the Internet Traffic Archive.
  - name: azure-conv
    path: azure-llm-conv.csv
    missing: &azure The Azure LLM inference traces are published with Splitwise (Patel et al., ISCA 2024).
  - {name: azure-code, path: azure-llm-code.csv, missing: *azure}
  - name: lbl
    path: lbl-pkt-4.sf.gz
    missing: LBL-PKT-4 is in the Internet Traffic Archive.
  - name: nasa
    path: formats/nasa-ipsc-1993.swf.gz
    missing: The NASA iPSC log is in the Parallel Workloads Archive.
  - name: mooncake
    path: formats/mooncake-conversation.jsonl.gz
    missing: The conversation trace is published with Mooncake (FAST 2025).
  - name: livemaps
    path: formats/livemaps-1030.mat
    missing: The LiveMaps trace ships with KPC-Toolbox.
  - name: m3a
    path: formats/m3a-example.mat
    missing: This example trace ships with M3A.
  - {name: bellcore-holdout, path: bc-aug89.iat.gz, holdout: 0.3, missing: *bellcore}
  - {name: dec-holdout, path: dec-pkt-1-udp.iat.gz, holdout: 0.3, missing: *dec}
  - {name: azure-conv-holdout, path: azure-llm-conv.csv, holdout: 0.3, missing: *azure}
  - {name: azure-code-holdout, path: azure-llm-code.csv, holdout: 0.3, missing: *azure}
methods:
  - {fitter: queue-aware, orders: [16]}
evaluators: [moments, autocorrelation]
queues:
  # The mean tail error. These are among the queues that are fitted.
  - {name: md1, kind: fcfs, service: deterministic}
  - {name: mm1, kind: fcfs, service: exponential}
  # None of these is fitted.
  - {name: md1-between, kind: fcfs, service: deterministic, utilization: &between [0.275, 0.425, 0.575, 0.725, 0.875]}
  - {name: mm1-between, kind: fcfs, service: exponential, utilization: *between}
  - {name: md1-beyond, kind: fcfs, service: deterministic, utilization: &beyond [0.025, 0.975]}
  - {name: mm1-beyond, kind: fcfs, service: exponential, utilization: *beyond}
  - {name: erlang4, kind: fcfs, service: erlang, phases: 4}
  - {name: hyper4, kind: fcfs, service: hyperexponential, scv: 4}
  - {name: mm4, kind: fcfs, service: exponential, servers: 4}
