version: 1
name: nishimura-2004-printed
description: >
  The TSMAP columns of Tables 5 to 8 of Nishimura and Shinno (2004), and the model's curves of Figs. 6, 8,
  10, 12 and 14, from the paper's printed matrices. "joined" is its two models with s1 = 100 and s2 = 0.1.
  The paper's trace, BC-pOct89, is not used.
methods:
  - {name: interval-1, fitter: given, options: {model: ../models/tsmap-interval-1.json}}
  - {name: interval-2, fitter: given, options: {model: ../models/tsmap-interval-2.json}}
  - {name: joined, fitter: given, options: {model: ../models/tsmap-joined.json}}
evaluators:
  - {name: levels, description: "The models' counterparts of Table 3 and Fig. 2."}
  - {name: variance-time, description: "Fig. 10."}
queues:
  - name: link
    description: "Figs. 6 (interval-1 at 0.254919), 8 (interval-2 at 0.5437804), 12 and 14 (joined at 0.3627428 and 0.5)."
    kind: bytes
    utilization: [0.254919, 0.3627428, 0.5, 0.5437804]
tables:
  - name: table-5
    title: "Table 5: interval I at utilization 0.25"
    note: "The paper has 244.3, 600.1, 2.456 and 0.7451."
    metric: &moments [mean_length, sd_length, cv_length, idle_probability]
    where: {method: interval-1, utilization: 0.254919}
  - name: table-6
    title: "Table 6: interval II at utilization 0.54"
    note: "The paper has 821.1, 1225, 1.492 and 0.4562."
    metric: *moments
    where: {method: interval-2, utilization: 0.5437804}
  - name: table-7
    title: "Table 7: the joined model at utilization 0.36"
    note: "The paper has probabilities 2.632e-4, 2.645e-4, 1.901e-4, 2.012e-4 and 1.093e-7."
    metric: [probability, distribution]
    rows: x
    columns: metric
    where: {method: joined, utilization: 0.3627428, x: [1, 10, 100, 1000, 10000]}
  - name: table-8
    title: "Table 8: the joined model"
    note: "The paper has means 485.5 and 1229, and s.d. 975.6 and 2099. Its model brings 384,477 bytes a second, and the printed matrices 372,670."
    metric: *moments
    rows: metric
    columns: utilization
    where: {method: joined, utilization: [0.3627428, 0.5]}
checks: # within 1% of the paper
  - {name: table-5-mean, metric: mean_length, where: {method: interval-1, utilization: 0.254919}, min: 241.9, max: 246.7}
  - {name: table-5-sd, metric: sd_length, where: {method: interval-1, utilization: 0.254919}, min: 594.1, max: 606.1}
  - {name: table-6-mean, metric: mean_length, where: {method: interval-2, utilization: 0.5437804}, min: 812.9, max: 829.3}
  - {name: table-6-sd, metric: sd_length, where: {method: interval-2, utilization: 0.5437804}, min: 1213, max: 1237}
