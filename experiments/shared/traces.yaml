# The four public traces of the headline score. They are not shipped: put them in a folder of BURSTLAB_TRACES.
traces:
  - name: bellcore
    description: BC-pAug89, a million Ethernet packets (W. Leland and D. Wilson, Internet Traffic Archive).
    path: bc-aug89.iat.gz
    missing: experiments/README.md says where it is published.
  - name: dec
    description: The UDP packets of DEC-PKT-1, on a coarse clock (Internet Traffic Archive).
    path: dec-pkt-1-udp.iat.gz
    missing: experiments/README.md says where it is published.
  - name: azure-conv
    description: Requests to a conversation LLM service (Patel et al., Splitwise, ISCA 2024; CC-BY).
    path: azure-llm-conv.csv
    missing: experiments/README.md says where it is published.
  - name: azure-code
    description: Requests to a coding LLM service (Patel et al., Splitwise, ISCA 2024; CC-BY).
    path: azure-llm-code.csv
    missing: experiments/README.md says where it is published.
