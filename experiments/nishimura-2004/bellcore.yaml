version: 1
name: nishimura-2004-bellcore
description: >
  The study of Nishimura and Shinno (2004) on the first 100,001 packets of BC-pAug89, in place of the
  paper's million packets of BC-pOct89. "paper" joins the slowest and fastest of 10 segments with one s1.
  "joined" takes them from 100 segments and keeps the byte rate.
seed: 1
traces:
  - &aug89
    name: aug89
    description: "The first 100,001 packets of BC-pAug89, in the paper's four levels."
    path: bc-aug89-100k.tl.gz
    columns: {time: 1, size: 2}
    classes: {by: size, upper: [160, 600, 1300]}
    missing: >
      BC-pAug89 is published at https://ita.ee.lbl.gov/html/contrib/BC.html. This file holds its first
      100,001 lines; the README beside this spec shows how to make it.
  - <<: *aug89
    name: interval-1
    description: "The slowest tenth of those packets of BC-pAug89."
    window: {by: events, from: 30001, to: 40001}
  - <<: *aug89
    name: interval-2
    description: "The fastest tenth of those packets of BC-pAug89."
    window: {by: events, from: 90001, to: 100001}
methods:
  - {fitter: tsmap, orders: [9]}
  - {name: paper, fitter: tsmap, traces: aug89, options: {segments: 10, match_rate: false}}
  - {name: joined, fitter: tsmap, traces: aug89, options: {segments: 100}}
  - {fitter: moments, orders: [4], traces: aug89}
  - {fitter: dbmap, traces: aug89}
  - {fitter: kpc, orders: [16], traces: aug89}
  - {fitter: poisson, traces: aug89}
evaluators:
  - {name: segments, description: "Table 2.", traces: aug89}
  - {name: levels, description: "Table 3 and Fig. 2.", traces: aug89}
  - {name: variance-time, description: "Fig. 10.", traces: aug89}
queues:
  - {name: slow, description: "Figs. 5 and 6.", kind: bytes, utilization: [0.25], traces: interval-1}
  - {name: fast, description: "Figs. 7 and 8.", kind: bytes, utilization: [0.54], traces: interval-2}
  - {name: link, description: "Figs. 11 to 14.", kind: bytes, utilization: [0.25, 0.36, 0.5, 0.8], traces: aug89}
tables:
  - name: table-2
    title: "Table 2: segments of 10,000 packets"
    metric: [segment_end, segment_rate]
    rows: segment
    columns: [metric, model]
    where: {method: joined}
    digits: 6
  - name: table-3
    title: "Table 3: shares of the transitions between levels"
    metric: transition_share
    rows: [class, model]
    columns: next
    where: {method: tsmap}
  - name: table-5
    title: "Table 5: the slowest segment at utilization 0.25"
    metric: &moments [mean_length, sd_length, cv_length, idle_probability]
    where: {scenario: slow}
  - name: table-6
    title: "Table 6: the fastest segment at utilization 0.54"
    metric: *moments
    where: {scenario: fast}
  - name: table-7
    title: "Table 7: the whole trace at utilization 0.36"
    metric: [probability, distribution]
    rows: x
    columns: [metric, model]
    where: {method: [paper, joined], utilization: 0.36, x: [1, 10, 100, 1000, 10000]}
  - name: table-8
    title: "Table 8: the whole trace"
    metric: *moments
    rows: metric
    columns: [utilization, model]
    where: {method: [paper, joined], utilization: [0.36, 0.5]}
