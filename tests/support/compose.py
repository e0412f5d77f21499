"""The services of docker-compose.yml as plain processes: its commands and variables, on Debian's servers.

Only what names a place inside Docker is replaced: host names, ports and the data volume.
"""

import re
import secrets
import subprocess
import tempfile
from pathlib import Path

import psycopg
import pytest
import yaml

from tests.support.installation import Installation
from tests.support.processes import Process, environment, free_port
from tests.support.programs import ROOT, need

SECRETS = ("MTLT_SECRET_KEY", "MTLT_OWNER_PASSWORD", "MTLT_APPLICATION_PASSWORD", "MTLT_REDIS_PASSWORD")
_SHARED = ("DATABASE_URL", "CELERY_BROKER_URL", "MTLT_SECRET_KEY", "MTLT_SWEEP_SECONDS")


def compose_config(**variables):
    with tempfile.NamedTemporaryFile() as empty:  # in place of any .env in the checkout
        command = [need("docker-compose"), "--env-file", empty.name, "config"]
        return subprocess.run(command, cwd=ROOT, env=environment(**variables), capture_output=True, text=True)


class Stack:
    def __init__(self, workplace, programs, unprivileged):
        self.workplace, self.unprivileged = workplace, unprivileged
        self.ports = {inside: free_port() for inside in ("8000", "5432", "6379", "443")}
        self.address = f"https://localhost:{self.ports['443']}"
        self.secrets = {name: secrets.token_hex(32) for name in SECRETS}
        config = compose_config(**self.secrets, MTLT_SITE_URL=self.address, MTLT_SWEEP_SECONDS=1)
        assert config.returncode == 0, config.stderr
        self.services = yaml.safe_load(config.stdout)["services"]
        servers = sorted(Path("/usr/lib/postgresql").glob("*/bin")) or pytest.fail("PostgreSQL is not installed")
        self.path = f"{programs}:{servers[-1]}:/usr/bin:/bin"
        self.running = {}

    def local(self, text):
        text = re.sub(r"(?<=@)(postgres|redis)(?=:)|^0\.0\.0\.0$", "127.0.0.1", str(text)).replace("$$", "$")
        text = re.sub(r"\b(8000|5432|6379|443)\b", lambda port: str(self.ports[port[0]]), text)
        return re.sub(r"/data\b", str(self.workplace / "data"), text)

    def variables(self, name):
        service, variables = self.services[name], {}
        if "build" in service:
            variables |= re.findall(r"(\w+)=(\S+)", re.search("^ENV (.*)", (ROOT / "Dockerfile").read_text(), re.M)[1])
        variables = {key: self.local(value) for key, value in (variables | service["environment"]).items()}
        return variables | {"PATH": self.path, "HOME": str(self.workplace), "LANG": "C.UTF-8"}

    def call(self, name, *command, **more):
        """As `docker compose exec` would."""
        how = {"env": self.variables(name), "cwd": self.workplace, "capture_output": True, "text": True}
        return subprocess.run([*self.unprivileged, *command], **how, **more)

    def mtlt(self, name):
        installation = Installation(self.workplace / "data", self.workplace, [*self.unprivileged, "mtlt"])
        installation.env = self.variables(name)
        return installation

    def machine(self, name, service="web", **variables):
        """The checkout with a service's database, broker and key, in folders of its own and with no proxy."""
        shared = {key: self.variables(service)[key] for key in _SHARED}
        (home := self.workplace / name).mkdir()
        return Installation(home / "data", home, **shared, TMPDIR=home, **variables)

    def command(self, name):
        return [self.local(part) for part in self.services[name]["command"]]

    def is_healthy(self, name):
        kind, *test = map(self.local, self.services[name]["healthcheck"]["test"])
        return self.call(name, *(test if kind == "CMD" else ["sh", "-c", *test])).returncode == 0

    def start(self, *names):
        for name in names:
            placed = self._postgres_places() if name == "postgres" else []
            placed += ["--bind", "127.0.0.1"] if name == "redis" else []
            command = [*self.unprivileged, *self.command(name), *placed]
            self.running[name] = Process(command, self.workplace / f"{name}.log", self.variables(name)).start()
        for name in names:
            self.running[name].wait_for(lambda name=name: self.is_healthy(name))

    def _postgres_places(self):
        """What the image's entry point does with its variables on a first start."""
        given, cluster = self.variables("postgres"), str(self.workplace / "cluster")
        if not Path(cluster).exists():
            options = ["--auth=scram-sha-256", "--pwprompt", "--username", given["POSTGRES_USER"]]
            typed = f"{given['POSTGRES_PASSWORD']}\n" * 2
            self.call("postgres", "initdb", cluster, *options, input=typed, check=True, start_new_session=True)
            create = f"CREATE DATABASE {given['POSTGRES_DB']}\n"
            self.call("postgres", "postgres", "--single", "-D", cluster, "postgres", input=create, check=True)
        return ["-D", cluster, "-p", self.ports["5432"], "-h", "127.0.0.1", "-k", ""]

    def start_proxy(self):
        """nginx, with the server block of the manual. Returns its certificate."""
        block = re.search(r"```nginx\n(.*?)```", (ROOT / "docs" / "running" / "deployment.md").read_text(), re.S)[1]
        block = self.local(block).replace("listen ", "listen 127.0.0.1:").replace("/etc/ssl/mtlt", str(self.workplace))
        spools = "".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        config = self.workplace / "nginx.conf"
        config.write_text(f"daemon off; pid nginx.pid; events {{}} http {{ {spools} {block} }}")
        request = "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out certificate.pem -subj /CN=localhost"
        self.call("web", need("openssl"), *request.split(), "-addext", "subjectAltName=DNS:localhost", check=True)
        nginx = [need("nginx", "/usr/sbin/nginx"), "-p", self.workplace, "-c", config, "-e", "stderr"]
        self.running["proxy"] = Process([*self.unprivileged, *nginx], self.workplace / "proxy.log").start()
        self.running["proxy"].wait_for((self.workplace / "nginx.pid").exists)
        return str(self.workplace / "certificate.pem")

    def database(self, name="web"):
        return psycopg.connect(self.variables(name)["DATABASE_URL"], autocommit=True)

    def down(self):
        for name, process in reversed(self.running.items()):
            process.kill()
            print(f"--- {name}", process.output(), sep="\n")  # pytest shows it if the test failed
