# Apache Kafka, the engine, and a publisher of the simulated methane feed.
#   STREAMEVT_TOKEN=choose-one docker compose up --build
# The live page is then at http://127.0.0.1:9464/?token=choose-one
#
# The mqtt profile is a sensor, Mosquitto, the engine, Prometheus and Alertmanager. Naming the sensor leaves Kafka out:
#   STREAMEVT_TOKEN=choose-one docker compose --profile mqtt up --build sensor
# Its live page is on port 9465, Prometheus on 9090 and Alertmanager on 9093.
services:
  kafka:
    image: apache/kafka:4.0.0
    ports:
      - 127.0.0.1:9092:9092
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENERS: HOST://:9092,CONTROLLER://:9093,INTERNAL://:9094
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,INTERNAL://kafka:9094
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,CONTROLLER:PLAINTEXT,INTERNAL:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INTERNAL
      KAFKA_NUM_PARTITIONS: 4
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
    healthcheck:
      test: /opt/kafka/bin/kafka-broker-api-versions.sh --bootstrap-server kafka:9094
      interval: 5s
      retries: 20

  engine:
    build: .
    command: watch --kafka kafka:9094 --topic readings --estimates-topic readings-estimates --serve http://0.0.0.0:9464
    ports:
      - 127.0.0.1:9464:9464
    environment:
      STREAMEVT_TOKEN: ${STREAMEVT_TOKEN:?Choose a token for the live page}
    stop_grace_period: 30s
    restart: unless-stopped
    depends_on:
      kafka:
        condition: service_healthy

  publisher:
    build: .
    command: publish /data/simulated_methane.csv --kafka kafka:9094 --topic readings --speed 360000
    depends_on:
      kafka:
        condition: service_healthy

  mosquitto:
    profiles: [mqtt]
    image: eclipse-mosquitto:2
    ports:
      - 127.0.0.1:1883:1883
    volumes:
      - ./deploy/mosquitto.conf:/mosquitto/config/mosquitto.conf:ro
      - mosquitto:/mosquitto/data

  mqtt-engine:
    profiles: [mqtt]
    build: .
    command: >-
      watch --mqtt mosquitto:1883 --topic sensors/# --alerts-topic alerts --client-id streamevt --state /state
      --webhook http://alertmanager:9093 --webhook-format alertmanager --serve http://0.0.0.0:9464
    ports:
      - 127.0.0.1:9465:9464
    environment:
      STREAMEVT_TOKEN: ${STREAMEVT_TOKEN:?Choose a token for the live page}
    volumes:
      - state:/state
    stop_grace_period: 30s
    restart: unless-stopped
    depends_on: [mosquitto, alertmanager]

  alertmanager:
    profiles: [mqtt]
    image: prom/alertmanager:v0.25.0
    command: --config.file=/deploy/alertmanager.yml --storage.path=/alertmanager --cluster.listen-address=
    ports:
      - 127.0.0.1:9093:9093
    volumes:
      - ./deploy:/deploy:ro

  prometheus:
    profiles: [mqtt]
    image: prom/prometheus:v2.42.0
    command: --config.file=/deploy/prometheus.yml --storage.tsdb.path=/prometheus
    ports:
      - 127.0.0.1:9090:9090
    volumes:
      - ./deploy:/deploy:ro
    secrets: [token]
    depends_on: [mqtt-engine]

  # The simulated methane, at ten readings a second, once the engine has had time to subscribe.
  sensor:
    profiles: [mqtt]
    image: eclipse-mosquitto:2
    entrypoint: [sh, -c]
    command:
      - |
        sleep 10
        tail -n +2 /data/simulated_methane.csv | while IFS=, read -r time value; do
          echo "{\"time\":\"$$time\",\"value\":$${value:-null}}"
          sleep 0.1
        done | mosquitto_pub -h mosquitto -q 1 -t sensors/ch4 -l
    volumes:
      - ./examples/data:/data:ro
    depends_on: [mqtt-engine, prometheus]

volumes:
  mosquitto:
  state:

secrets:
  token:
    environment: STREAMEVT_TOKEN
