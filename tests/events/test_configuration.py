import pytest
import trustme
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command

from folio_storage.events import kafka_clients
from folio_storage.events.configuration import kafka_from_environment

SASL = {"KAFKA_SASL_USERNAME": "orders", "KAFKA_SASL_PASSWORD": "sesame"}


@pytest.fixture
def configured(monkeypatch):
    def read(**variables):
        for name, value in ({"KAFKA_HOST": "127.0.0.1", "ENV": ""} | variables).items():
            monkeypatch.setenv(name, value)
        return kafka_from_environment()

    return read


def test_without_a_host_the_other_variables_are_not_read(configured):
    assert configured(KAFKA_HOST="", KAFKA_PORT="tcp://127.0.0.1:9092", ENV="~/.shrc") is None


def test_each_host_may_have_its_own_port(configured):
    kafka = configured(KAFKA_HOST="one, two:9094,[::1]", KAFKA_PORT="9093")
    assert (kafka.servers, kafka.topic("diku", "X")) == ("one:9093,two:9094,[::1]:9093", "folio.Default.diku.X")


def test_the_client_takes_the_security_settings(configured, settings, tmp_path):
    authority, own = trustme.CA(), tmp_path / "own.pem"
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    authority.issue_cert("orders").private_key_and_cert_chain_pem.write_to_path(own)
    files = {"KAFKA_SSL_CA_FILE": tmp_path / "ca.pem", "KAFKA_SSL_CERT_FILE": own, "KAFKA_SSL_KEY_FILE": own}
    given = {name: str(path) for name, path in files.items()} | SASL | {"KAFKA_PORT": "1"}
    settings.KAFKA = configured(KAFKA_SECURITY_PROTOCOL="SASL_SSL", KAFKA_SASL_MECHANISM="scram-sha-512", **given)
    assert settings.KAFKA.security["sasl.mechanism"] == "SCRAM-SHA-512"
    assert "sesame" not in repr(settings.KAFKA)
    kafka_clients.new_consumer().close()
    own.write_text("no certificate")
    with pytest.raises(ImproperlyConfigured, match=r"ssl\.certificate\.location"):
        call_command("serve", "--port", "0")


@pytest.mark.parametrize(
    ("variables", "complaint"),
    [
        ({"ENV": "my folio"}, "ENV goes into topics' names"),
        ({"MAX_REQUEST_SIZE": "10"}, "must be from 1000"),
        (SASL, "need KAFKA_SECURITY_PROTOCOL"),
        ({"KAFKA_SSL_CA_FILE": __file__}, "need KAFKA_SECURITY_PROTOCOL"),
        ({"KAFKA_SECURITY_PROTOCOL": "sasl_ssl"}, "needs KAFKA_SASL_USERNAME"),
        ({"KAFKA_SECURITY_PROTOCOL": "sasl_ssl", "KAFKA_SASL_USERNAME": "orders"}, "Set both"),
        ({"KAFKA_SECURITY_PROTOCOL": "ssl", "KAFKA_SSL_CA_FILE": "absent.pem"}, "absent.pem, which cannot be read"),
    ],
)
def test_settings_that_make_no_sense_are_refused(configured, variables, complaint):
    with pytest.raises(ImproperlyConfigured, match=complaint):
        configured(**variables)
