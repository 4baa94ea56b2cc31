"""An Apache Kafka broker that is also a KRaft controller, tuned for a small machine."""

import base64
import secrets

from confluent_kafka import KafkaException
from confluent_kafka.admin import AdminClient

from phlox.lab.cluster.credentials import KAFKA_USER, Credentials
from phlox.lab.cluster.files import write_whole
from phlox.lab.cluster.layout import Slot
from phlox.lab.cluster.node import PROBE_SECONDS, Node
from phlox.lab.cluster.ports import HOST, is_listening
from phlox.lab.cluster.process import run_to_end
from phlox.lab.cluster.state import StateDirectory
from phlox.lab.cluster.tools import find_java, kafka_jars
from phlox.runtime.bus.kafka_config import security_config
from phlox.runtime.settings import Settings

_FORMAT_SECONDS = 120
JVM_FLAGS = (
    "-Xms128m",
    "-Xmx512m",
    # The optimising compiler and a parallel collector would take cores from the exchange.
    "-XX:TieredStopAtLevel=1",
    "-XX:+UseSerialGC",
    "-XX:-UsePerfData",
    "-XX:+ExitOnOutOfMemoryError",
    "-Djava.net.preferIPv4Stack=true",
    "-Dorg.slf4j.simpleLogger.showDateTime=true",
    "-Dorg.slf4j.simpleLogger.dateTimeFormat=yyyy-MM-dd'T'HH:mm:ss.SSSXXX",
    "-Dorg.slf4j.simpleLogger.showShortLogName=true",
)
_SETTINGS: dict[str, object] = {
    "process.roles": "broker,controller",
    "controller.listener.names": "CONTROLLER",
    # A mistyped topic is an error, and a replica that lacks records never leads.
    "auto.create.topics.enable": "false",
    "unclean.leader.election.enable": "false",
    # However long the cluster was down, its records are still there.
    "log.retention.ms": -1,
    # A dead broker is replaced in seconds. Kafka's own settings wait 9 s and 30 s.
    "broker.heartbeat.interval.ms": 500,
    "broker.session.timeout.ms": 3_000,
    "replica.lag.time.max.ms": 5_000,
    "replica.fetch.backoff.ms": 200,
    # If it was also the active controller, an election comes first. That keeps Kafka's own
    # timeouts: each vote is synced to disk, and on a busy machine shorter ones elect nobody.
    # A dead shard is replaced in seconds too: the usual floor on a session is 6 s.
    "group.initial.rebalance.delay.ms": 0,
    "group.min.session.timeout.ms": 1_000,
    # Few threads, partitions and buffers, as there are few clients.
    "num.network.threads": 2,
    "num.io.threads": 4,
    "background.threads": 2,
    "offsets.topic.num.partitions": 1,
    "log.cleaner.dedupe.buffer.size": 8 * 2**20,
}


def new_cluster_id() -> str:
    # Kafka's tools would take an id that begins with a dash for an option.
    return base64.b64encode(secrets.token_bytes(16), altchars=b"ab").decode().rstrip("=")


class KafkaNode(Node):
    def __init__(self, slot: Slot, state: StateDirectory, brokers: list[Slot]) -> None:
        super().__init__(slot, state)
        self._brokers = brokers

    def _prepare(self) -> list[str]:
        java = [find_java(), *JVM_FLAGS, "-cp", str(kafka_jars() / "*")]
        config = self._state.config_path(self.name)
        lines = (f"{name}={_escaped(str(value))}\n" for name, value in self._settings().items())
        write_whole(config, "".join(lines))
        if not (self._state.data_path(self.name) / "meta.properties").exists():
            command = [*java, "kafka.tools.StorageTool", "format"]
            command += ["--cluster-id", self._state.require().kafka_id, "--config", str(config)]
            run_to_end(f"formatting {self.name}", command, self.log_path, _FORMAT_SECONDS)
        return [*java, "kafka.Kafka", str(config)]

    def _settings(self) -> dict[str, object]:
        replicas = len(self._brokers)
        voters = (f"{broker.number}@{HOST}:{broker.second_port}" for broker in self._brokers)
        credentials = self._credentials()
        protocol = "SASL_SSL" if credentials else "PLAINTEXT"
        listeners = f"{protocol}://{self.address},CONTROLLER://{HOST}:{self.slot.second_port}"
        advertised = f"{protocol}://{self.address}"
        if self._state.require().layout.relayed:
            relay, own = self.slot.relay_ports
            listeners += f",RELAYED://{HOST}:{own}"
            advertised += f",RELAYED://{HOST}:{relay}"
        return _SETTINGS | {
            "node.id": self.slot.number,
            **(_secured(credentials) if credentials else {}),
            "inter.broker.listener.name": protocol,
            "listener.security.protocol.map": ",".join(
                f"{name}:{protocol}" for name in ("CONTROLLER", protocol, "RELAYED")
            ),
            "listeners": listeners,
            "advertised.listeners": advertised,
            "controller.quorum.voters": ",".join(voters),
            "log.dir": self._state.data_path(self.name),
            "default.replication.factor": replicas,
            "offsets.topic.replication.factor": replicas,
            "min.insync.replicas": replicas // 2 + 1,
        }

    def _answers(self) -> bool:
        if not is_listening(self.slot.port):
            return False
        credentials = self._credentials()
        settings = Settings.from_environment(credentials.environment() if credentials else {})
        security = security_config(settings.kafka_security)
        client = AdminClient({"bootstrap.servers": self.address, "log_level": 0, **security})
        try:
            # A broker is listed only while the controller counts it as alive.
            return self.slot.number in client.list_topics(timeout=PROBE_SECONDS).brokers
        except KafkaException:
            return False


def _secured(credentials: Credentials) -> dict[str, object]:
    """Brokers, controllers and clients all sign in as the one user. SCRAM users can be added."""
    password = credentials.kafka_password.read_text()
    plain = (
        f'org.apache.kafka.common.security.plain.PlainLoginModule required username="{KAFKA_USER}"'
        f' password="{password}" user_{KAFKA_USER}="{password}";'
    )
    return {
        "ssl.keystore.type": "PEM",
        "ssl.keystore.key": credentials.key.read_text(),
        "ssl.keystore.certificate.chain": credentials.certificate.read_text(),
        "ssl.truststore.type": "PEM",
        "ssl.truststore.location": credentials.ca,
        "sasl.mechanism.controller.protocol": "PLAIN",
        "sasl.mechanism.inter.broker.protocol": "PLAIN",
        "sasl.enabled.mechanisms": "PLAIN",
        "listener.name.sasl_ssl.sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-512",
        "listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config": (
            "org.apache.kafka.common.security.scram.ScramLoginModule required;"
        ),
        **{
            f"listener.name.{name}.plain.sasl.jaas.config": plain
            for name in ("controller", "sasl_ssl", "relayed")
        },
    }


def _escaped(value: str) -> str:
    """Java reads a properties file as Latin-1, with escapes for UTF-16 code units."""
    return "".join(
        char
        if " " <= char <= "~" and char != "\\"
        else "\\u" + char.encode("utf-16-be").hex(" ", 2).replace(" ", "\\u")
        for char in value
    )
