"""Does a kubelet's and DNS's work for a rendered release, on a stage."""

import re
from dataclasses import replace

from phlox.lab.cluster.tools import kafka_jars
from tests.deploy.chart import containers
from tests.deploy.stage import Container, Exec, Grpc, Tcp


class Kubelet:
    def __init__(self, stage, release):
        self.stage, self.release = stage, release
        self._templates = release.pods()
        # By Deployment or StatefulSet.
        self.pods = {
            name: [f"{name}-{number}" for number in range(each["spec"]["replicas"])]
            for name, each in (release.of("Deployment") | release.of("StatefulSet")).items()
        }
        self._headless = {}
        for name, service in release.of("Service").items():
            owners = release.selected(service["spec"]["selector"])
            pods = [pod for owner in owners for pod in self.pods[owner]]
            if service["spec"].get("clusterIP") == "None":
                self._headless[name] = pods
            else:
                stage.name_host(name, pods[0])
        for name, each in release.of("StatefulSet").items():
            if (service := each["spec"]["serviceName"]) in self._headless:
                for pod in self.pods[name]:
                    stage.name_host(f"{pod}.{service}", pod)

    def start(self, *owners):
        for owner in owners:
            for pod in self.pods[owner]:
                [container] = containers(self._templates[owner])
                self.stage.start(self._container(owner, pod, container))

    def wait_ready(self, *owners):
        self.stage.wait_ready(*(pod for owner in owners for pod in self.pods[owner]))

    def passes(self, owner, probe):
        """Whether all of its pods do. `probe` is such as "livenessProbe"."""
        [container] = containers(self._templates[owner])
        return all(_probe(container[probe])(self.stage, pod) for pod in self.pods[owner])

    def run(self, owner, only=None):
        """Runs each container of a Job or a Pod to a successful end. Returns the last one's log."""
        for each in containers(self._templates[owner]):
            if only in (None, each["name"]):
                container = self._container(owner, owner, each)
                log = self.stage.run(replace(container, name=f"{owner}.{each['name']}"))
        return log

    def _container(self, owner, pod, container):
        environment = {each["name"]: self._value(pod, each) for each in container["env"]}

        def expanded(words):
            known = lambda found: environment.get(found[1], found[0])  # noqa: E731
            return words and [re.sub(r"\$\((\w+)\)", known, self._spread(word)) for word in words]

        files, volumes = {}, {}
        sources = {each["name"]: each for each in self._templates[owner]["spec"]["volumes"]}
        for mount in container["volumeMounts"]:
            source, path = sources.get(mount["name"], {}), mount["mountPath"]
            files |= {f"{path}/{name}": content for name, content in self._files(source)}
            if not mount.get("readOnly"):
                claim = source.get("persistentVolumeClaim", {}).get("claimName")
                volumes[path] = claim or f"{pod}.{mount['name']}"
        if container["image"].startswith("apache/kafka:"):
            volumes["/opt/kafka/libs"] = self._kafka_libraries()
        return Container(
            pod,
            container["image"],
            entrypoint=expanded(container.get("command")),
            arguments=expanded(container.get("args")),
            environment=environment,
            files=files,
            volumes=volumes,
            ports=[each["containerPort"] for each in container.get("ports", ())],
            probe=_probe(container["readinessProbe"]) if "readinessProbe" in container else None,
            host=pod,
        )

    def _value(self, pod, variable):
        match variable:
            case {"value": str(text)}:
                return self._spread(text)
            case {"valueFrom": {"fieldRef": {"fieldPath": "metadata.name"}}}:
                return pod
            case {"valueFrom": {"secretKeyRef": {"name": name, "key": key}}}:
                return self.release.secret(name, key).decode()
        raise AssertionError(f"{variable} is not imitated")

    def _spread(self, text):
        """A stage gives a name one address, and a headless Service has one for each pod."""

        def every_pod(found):
            pods = self._headless[found[1]]
            return ",".join(f"each:{self.stage.address(pod)}:{found[2]}" for pod in pods)

        return re.sub(r"each:([\w-]+):(\d+)", every_pod, text)

    def _files(self, volume):
        if "configMap" in volume:
            yield from self.release.of("ConfigMap")[volume["configMap"]["name"]]["data"].items()
        for source in volume.get("projected", {}).get("sources", ()):
            for item in source["secret"]["items"]:
                yield item["path"], self.release.secret(source["secret"]["name"], item["key"])

    def _kafka_libraries(self):
        folder = self.stage.volume("kafka-libraries")
        if not any(folder.iterdir()):
            for jar in kafka_jars().iterdir():
                (folder / jar.name).symlink_to(jar)
        return folder.name


def _probe(probe):
    match probe:
        case {"grpc": asked}:
            return Grpc(**asked)
        case {"tcpSocket": asked}:
            return Tcp(**asked)
    return Exec(**probe["exec"])
