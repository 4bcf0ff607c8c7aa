# For the mqtt profile of docker-compose.yml.
global:
  scrape_interval: 15s
  evaluation_interval: 15s
rule_files:
  - streamevt.rules.yml
alerting:
  alertmanagers:
    - static_configs:
        - targets: ["alertmanager:9093"]
scrape_configs:
  - job_name: streamevt
    authorization:
      credentials_file: /run/secrets/token
    static_configs:
      - targets: ["mqtt-engine:9464"]
