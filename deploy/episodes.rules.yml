# Pages on episodes through Prometheus. Leave this file out with --webhook-format alertmanager, or each would page twice.
groups:
  - name: streamevt-episodes
    rules:
      - alert: StreamEvtEpisodeOpen
        expr: streamevt_open_episodes > 0
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.key }} has an open episode."
