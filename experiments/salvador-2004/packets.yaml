version: 1
name: salvador-2004-packets
description: >
  Figs. 7 to 9 of Salvador, Pacheco and Valadas (2004), with section 4's three treatments of sizes. The paper
  uses all of BC-pAug89; this uses its first 100,001 packets, at the paper's utilization of 0.79.
  "dbmap-paper" is the fitter with refine: false.
seed: 1
traces:
  - name: aug89-100k
    path: bc-aug89-100k.tl.gz
    columns: {time: 1, size: 2}
    missing: >
      BC-pAug89 is published at https://ita.ee.lbl.gov/html/contrib/BC.html. This file holds its
      first 100,001 lines; the README beside this spec shows how to make it.
methods:
  - {fitter: dbmap}
  - {name: dbmap-paper, fitter: dbmap, options: {refine: false}}
  - {name: independent, fitter: dbmap, options: {sizes: independent}}
  - {name: fixed, fitter: dbmap, options: {sizes: fixed}}
  - {fitter: andersen-nielsen}
  - {fitter: multifractal}
  - {fitter: kpc, orders: [16]}
  - {fitter: poisson}
evaluators:
  - {name: sizes, description: "Figs. 8 and 9."}
  - {name: hurst, description: "As Fig. 10, which is of bytes.", options: {series: bytes}}
  - counts
queues:
  - name: link
    description: "Fig. 7."
    kind: loss
    utilization: [0.79]
    buffer: [10000, 20000, 50000, 100000, 200000, 500000, 1000000]
tables:
  - name: figure-7
    title: "Fig. 7: loss ratio against buffer size"
    metric: loss_ratio
  - {name: errors, title: "Errors over the buffers of Fig. 7", metric: [loss_error, delay_error], digits: 3}
