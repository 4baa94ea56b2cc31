"""Kafka's admin client, which is the first to connect, and so the one to say why that fails."""

import asyncio
from collections.abc import Mapping
from typing import Any

from confluent_kafka import KafkaError, KafkaException
from confluent_kafka.admin import AdminClient

from phlox.runtime.bus.kafka_config import QUESTION_SECONDS, admin_config
from phlox.runtime.errors import BadInput, Unavailable
from phlox.runtime.settings import Settings

# By what librdkafka says of a connection. The question itself only fails with "transport failure".
_CAUSES = {
    "certificate verify failed": "its certificate is not from PHLOX_KAFKA_CA, or not for that host",
    "Unsupported SASL mechanism": "it does not offer the mechanism in PHLOX_KAFKA_SASL",
    "SASL authentication error": "it refuses PHLOX_KAFKA_USERNAME and PHLOX_KAFKA_PASSWORD",
    "SSL handshake failed": "the TLS handshake failed: does this listener speak TLS?",
    "SSL alert": "it broke off TLS: does it want another PHLOX_KAFKA_CERT?",
}
# A broker that wants more than it is offered hangs up without a word.
_HINT = ". If it is up, it may want PHLOX_KAFKA_TLS or PHLOX_KAFKA_SASL"


class Admin:
    def __init__(self, settings: Settings) -> None:
        self._address = settings.kafka
        security = settings.kafka_security
        self._hint = "" if security.tls and security.sasl else _HINT
        self._errors: list[KafkaError] = []
        try:
            self.client = AdminClient(admin_config(settings, {"error_cb": self._errors.append}))
        except KafkaException as error:
            raise BadInput(f"PHLOX_KAFKA or PHLOX_KAFKA_OPTIONS: {error.args[0].str()}") from None

    async def topics(self) -> Mapping[str, Any]:
        try:
            known = await asyncio.to_thread(self.client.list_topics, timeout=QUESTION_SECONDS)
        except KafkaException as error:
            said = self._complaints()
            causes = (cause for sign, cause in _CAUSES.items() if sign in said)
            cause = next(causes, error.args[0].str() + self._hint)
            raise Unavailable(f"Kafka at {self._address}: {cause}") from None
        # What went wrong before this answer is over.
        self._complaints()
        return known.topics

    def _complaints(self) -> str:
        """Those since it was last asked."""
        self.client.poll(0)
        said, self._errors[:] = "\n".join(error.str() for error in self._errors), []
        return said
