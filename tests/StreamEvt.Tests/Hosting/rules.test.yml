# All is well for five minutes, and then everything goes wrong.
rule_files:
  - ../../../deploy/streamevt.rules.yml
  - ../../../deploy/episodes.rules.yml
tests:
  - interval: 1m
    input_series:
      - { series: 'up{job="streamevt"}', values: 1x5 0x90 }
      - { series: 'streamevt_ready', values: 1x5 0x90 }
      - { series: 'streamevt_webhook_up', values: 1x5 0x90 }
      - { series: 'streamevt_alerts_topic_up', values: 1x5 0x90 }
      - { series: 'streamevt_webhook_backlog', values: 0x5 0+100x90 }
      - { series: 'streamevt_output_lost_total', values: 0x5 0+1x90 }
      - { series: 'streamevt_refused_total', values: 0x5 0+1x90 }
      - { series: 'streamevt_checkpoint_failures_total', values: 0x5 0+1x90 }
      - { series: 'streamevt_lag', values: 0x5 200000x90 }
      - { series: 'streamevt_silent_keys', values: 0x5 1x90 }
      - { series: 'streamevt_status{status="failed"}', values: _x6 1x90 }
      - { series: 'streamevt_readings_total', values: 0+1x5 5x90 }
      - { series: 'streamevt_missing_total', values: 0x95 }
      - { series: 'streamevt_rejected_total', values: 0x5 0+1x90 }
      - { series: 'streamevt_rate_on_target', values: 1x5 0x90 }
      - { series: 'streamevt_open_episodes', values: 0x5 1x90 }
    promql_expr_test:
      - { expr: count(ALERTS), eval_time: 5m, exp_samples: [] }
      - expr: count(count by (alertname) (ALERTS{alertstate="firing"}))
        eval_time: 80m
        exp_samples: [{ labels: "{}", value: 14 }]
